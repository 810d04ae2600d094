package compile

import (
	"errors"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

const (
	// furthestKnown is the last period in which the first unknown value is looked for.
	furthestKnown = series.MaxTable
	// mostFaulty ends that search sooner where data have no value for other reasons, which are slow to tell.
	// To count less as known only widens the bounds.
	mostFaulty = 20_000
)

// addForecast takes what holds for every future from the model with each unknown tail as its whole range.
func (c *compiler) addForecast(whole *compiler) {
	if whole.process.built.Cycle > 0 {
		return // nothing unknown is used
	}
	c.process.model.CutLike(whole.process.model)
	data, faulty := whole.process.model.Data(), 0
	for t := 1; t <= furthestKnown; t++ {
		isUnknown, isFaulty := faultsAt(data, t)
		if isFaulty {
			faulty++
		}
		if isUnknown || faulty > mostFaulty {
			c.process.built.Forecast = &problem.Forecast{Known: t - 1, Outlook: whole.tailBounds}
			return
		}
	}
	// No horizon comes that far, so the unknown only widens the bounds on what follows.
	c.process.built.Cycle, c.process.built.Outlook = 0, whole.tailBounds
}

func faultsAt(data []series.Series, t int) (isUnknown, isFaulty bool) {
	for _, datum := range data {
		if err := datum.Fault(t); errors.Is(err, series.ErrUnknown) {
			return true, true
		} else if err != nil {
			isFaulty = true
		}
	}
	return false, isFaulty
}

package compile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

func (c *compiler) describe(f *family) {
	const most = 3
	if tail := f.Tail; tail != nil && tail.Kind == syntax.Unknown && c.hold.after == 0 {
		c.model.Data = append(c.model.Data, problem.Datum{Name: f.Name, Behaviour: "is known at first, and then only within a range"})
		return
	}
	var kinds []string
	for _, e := range f.entries {
		if kind := behaviour(e.(*datum).data); !slices.Contains(kinds, kind) && len(kinds) <= most {
			kinds = append(kinds, kind)
		}
	}
	switch {
	case len(kinds) == 0:
		kinds = []string{"has no entries"}
	case len(kinds) > most:
		kinds[most] = "goes on in another way"
	}
	c.model.Data = append(c.model.Data, problem.Datum{Name: f.Name, Behaviour: strings.Join(kinds, ", or ")})
}

// behaviour says in plain words how data go on.
func behaviour(data series.Series) string {
	growth, hasClosedForm := data.Growth()
	if !hasClosedForm {
		return "neither repeats nor grows at a steady rate"
	}
	var text string
	switch _, _, repeats := data.Repeat(); {
	case repeats && growth.Length == 1:
		text = "is constant"
	case repeats:
		text = fmt.Sprintf("repeats every %d periods", growth.Length)
	case growth.Ratio > 1:
		text = fmt.Sprintf("grows by a factor of %.6g a period", growth.Ratio)
	case growth.Ratio < 1:
		text = fmt.Sprintf("fades by a factor of %.6g a period", growth.Ratio)
	case growth.Power == 1:
		text = "follows a straight trend"
	case growth.Power > 1:
		text = fmt.Sprintf("grows like t^%d", growth.Power)
	case growth.Length > 1:
		return fmt.Sprintf("tends to a cycle of %d periods", growth.Length)
	default:
		return "tends to a limit"
	}
	if growth.From > 1 {
		text += fmt.Sprintf(" from period %d", growth.From)
	}
	return text
}

package sweep

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// mostProbes is how many combinations Check tries in search of one that the model takes.
const mostProbes = 200

// Check finds a mistake that is no one combination's own: a fault in the model, or a name that it
// lacks. It calls load, which reads the model without solving it, once if all is well, and once more
// for each name that only some scenarios set.
func (d *Design) Check(load func(Combination) error) error {
	var first error
	alike := true
	for _, row := range d.probes() {
		c := d.At(row)
		err := load(c)
		if err == nil {
			return d.checkOtherNames(c, load)
		}
		first = cmp.Or(first, err)
		alike = alike && complaint(err) == complaint(first)
	}
	if alike || d.size <= mostProbes {
		return first
	}
	return nil
}

// probes lists all rows or, if they are many, some that are spread by the golden ratio, so that they
// fall in step with no axis.
func (d *Design) probes() []int {
	if d.size <= mostProbes {
		return lo.RangeFrom(1, d.size)
	}
	return lo.Times(mostProbes, func(k int) int {
		_, share := math.Modf(float64(k) * math.Phi)
		return 1 + int(share*float64(d.size))
	})
}

// complaint is an error's text without the setting that it may begin with.
func complaint(err error) string {
	if _, rest, ok := strings.Cut(err.Error(), ": "); ok && isOfFlag(err) {
		return rest
	}
	return err.Error()
}

// isOfFlag reports whether a mistake lies in no file.
func isOfFlag(err error) bool {
	mistake, ok := errors.AsType[*diag.Error](err)
	return ok && mistake.Pos.File == ""
}

// checkOtherNames tries each name that a good combination does not set. Such a name is at fault if
// no scenario that sets it gets it past the model.
func (d *Design) checkOtherNames(good Combination, load func(Combination) error) error {
	for _, name := range d.names {
		if good.sets(name) {
			continue
		}
		var first error
		for k, scenario := range d.scenarios {
			if !scenario.sets(name) {
				continue
			}
			err := load(d.At(1 + k*d.size/len(d.scenarios)))
			if !isOfFlag(err) || !strings.HasPrefix(complaint(err), "the model has no") {
				first = nil
				break
			}
			first = cmp.Or(first, err)
		}
		if first != nil {
			return first
		}
	}
	return nil
}

func (c Combination) sets(name string) bool {
	return slices.ContainsFunc(c.Settings, func(s Setting) bool { return s.Name == name })
}

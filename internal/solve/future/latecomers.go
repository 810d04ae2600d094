package future

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// telling is the share of the spending above which a reader must know of a variable.
const telling = 0.1

// latecomers warns of each variable that is 0 in the periods shown, and then carries a telling share.
// The lesser ones of a family count together.
func (s *spending) latecomers(shown int, periodOf func(t int) result.Period) (warnings []string) {
	var quiet []int
	for v, variable := range s.lp.Variables {
		if !variable.Once && !variable.IsHidden && s.share(v) > 0 && s.firstUse(v, shown) > shown {
			quiet = append(quiet, v)
		}
	}
	slices.SortStableFunc(quiet, func(v, w int) int { return cmp.Compare(s.share(w), s.share(v)) })
	groups := lo.PartitionBy(quiet, func(v int) string {
		if s.share(v) > telling {
			return s.lp.Variables[v].Name
		}
		return s.lp.Variables[v].Family + "[]"
	})
	for _, group := range groups {
		share := lo.SumBy(group, s.share)
		if share <= telling {
			continue
		}
		first := s.by(1 - share/2)
		for _, v := range group {
			first = min(first, s.firstUse(v, first))
		}
		names := lo.Map(group, func(v, _ int) string { return s.lp.Variables[v].Name })
		subject, verb := names[0]+" is", "it carries"
		if len(names) > 1 {
			subject, verb = diag.Quoted(names, 3)+" are", "together they carry"
		}
		warnings = append(warnings, fmt.Sprintf("%s 0 in every period shown, but from %s on %s %.0f%% of the discounted costs, in absolute value",
			subject, periodOf(first), verb, 100*share))
	}
	return warnings
}

// firstUse is the first period in which a variable is more than rounding beside its largest discounted
// value in the plan's head and first cycle. It is last+1 if there is none up to last.
func (s *spending) firstUse(v, last int) int {
	const rounding = 1e-10
	largest := -1.0
	for t := 1; t <= last; t++ {
		x := math.Abs(s.value(v, t))
		if x > 0 && largest < 0 {
			weight := 1.0
			for at := v; at < len(s.plan.Values); at += s.plan.Width {
				largest, weight = max(largest, weight*math.Abs(s.plan.Values[at])), weight*s.lp.Discount
			}
		}
		if x > rounding*max(largest, 0) {
			return t
		}
	}
	return last + 1
}

package load

import (
	"cmp"
	"fmt"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/continuation"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
)

// AsItIs is the kind of file that has no periods.
const AsItIs = "an LP or MPS file that is solved as it is, without --discount and --cycle"

// finite reads an LP or MPS file and, given a discount and a cycle, continues it forever.
func finite(path string, opts Options) (*problem.Model, error) {
	sense, err := opts.sense()
	if err := cmp.Or(opts.refuse("an LP or MPS file", "set", "data", "normalize", "start", "axes"), err, opts.checkContinuation()); err != nil {
		return nil, err
	}
	lp, periods, warnings, err := lpfile.ReadWithTime(path, opts.Time, lpfile.Options{Relax: opts.Relax, Sense: sense})
	if err != nil {
		return nil, err
	}
	if opts.Cycle == 0 {
		if periods != nil {
			warnings = append(warnings, fmt.Sprintf("the %d periods of %s play no part without --discount and --cycle", len(periods.Names), opts.Time))
		}
		return &problem.Model{Problem: lp, Warnings: warnings}, nil
	}
	endless, err := continuation.Continue(lp, continuation.Options{Path: path, Discount: *opts.Discount, Cycle: opts.Cycle, HoldAfter: opts.HoldAfter, Periods: periods})
	if err != nil {
		return nil, err
	}
	return &problem.Model{Problem: endless.LP, Labels: endless.Calendar.Label, Warnings: append(warnings, endless.Findings...)}, nil

}

func (o Options) checkContinuation() error {
	switch {
	case o.Discount == nil && o.Cycle == 0 && o.Horizon > 0:
		return NotFor(AsItIs, "horizon")
	case o.Discount == nil && o.Cycle == 0 && o.HoldAfter != "":
		return diag.Usage("--hold-after continues the file forever, which needs --discount and --cycle too", "add a factor per period and the number of periods that repeat, such as --discount 0.99 --cycle 12")
	case o.Discount == nil && o.Cycle == 0:
	case o.Cycle == 0:
		return diag.Usage("--discount continues the file forever, which needs --cycle too", "add --cycle P, the number of last periods that repeat")
	case o.Discount == nil:
		return diag.Usage("--cycle continues the file forever, which needs --discount too", "add a factor per period, such as --discount 0.99")
	case !(*o.Discount > 0 && *o.Discount < 1):
		return diag.Usage(fmt.Sprintf("--discount is %g", *o.Discount), "give a factor above 0 and below 1")
	}
	return nil
}

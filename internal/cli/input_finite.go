package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/continuation"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
)

func (f *inputFlags) loadFinite(cmd *cobra.Command, path string) (*input, error) {
	if err := cmp.Or(refuseFlags(cmd, "an LP or MPS file", "set", "data", "normalize", "start", "axes"), f.checkFiniteFlags(cmd)); err != nil {
		return nil, err
	}
	finite, periods, warnings, err := f.readFinite(path)
	if err != nil {
		return nil, err
	}
	if f.cycle == 0 {
		if periods != nil {
			warnings = append(warnings, fmt.Sprintf("the %d periods of %s play no part without --discount and --cycle", len(periods.Names), f.time))
		}
		return &input{Model: &compile.Model{Warnings: warnings}, finite: finite}, nil
	}
	endless, err := continuation.Continue(finite, continuation.Options{Path: path, Discount: f.discount, Cycle: f.cycle, Periods: periods})
	if err != nil {
		return nil, err
	}
	return &input{Model: &compile.Model{LP: endless.LP, Calendar: endless.Calendar, Warnings: append(warnings, endless.Findings...)}}, nil
}

func (f *inputFlags) readFinite(path string) (*problem.Finite, *lpfile.Periods, []string, error) {
	opts := lpfile.Options{Relax: f.relax}
	if f.maximize {
		opts.Sense = new(problem.Maximize)
	} else if f.minimize {
		opts.Sense = new(problem.Minimize)
	}
	if f.time != "" {
		return lpfile.ReadWithTime(path, f.time, opts)
	}
	finite, warnings, err := lpfile.ReadFile(path, opts)
	return finite, nil, warnings, err
}

func (f *inputFlags) checkFiniteFlags(cmd *cobra.Command) error {
	switch given := cmd.Flags().Changed; {
	case f.maximize && f.minimize:
		return usageError("--maximize and --minimize are both given", "keep one of them")
	case !given("discount") && !given("cycle"):
		return refuseFlags(cmd, "an LP or MPS file that is solved as it is, without --discount and --cycle", "horizon", "method")
	case !given("cycle"):
		return usageError("--discount continues the file forever, which needs --cycle too", "add --cycle P, the number of last periods that repeat")
	case !given("discount"):
		return usageError("--cycle continues the file forever, which needs --discount too", "add a factor per period, such as --discount 0.99")
	case !(f.discount > 0 && f.discount < 1):
		return usageError(fmt.Sprintf("--discount is %g", f.discount), "give a factor above 0 and below 1")
	case f.cycle < 1:
		return usageError(fmt.Sprintf("--cycle is %d", f.cycle), "give a number of periods, 1 or more")
	}
	return nil
}

package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/mdpfile"
)

func (f *inputFlags) loadTable(cmd *cobra.Command, path string) (*input, error) {
	if err := cmp.Or(refuseFlags(cmd, "a transition table", "set", "data", "relax", "time"), f.checkTableFlags(cmd, path)); err != nil {
		return nil, err
	}
	opts := mdpfile.Options{Discount: f.discount, Start: f.start, Cycle: f.cycle, Horizon: f.horizon, Axes: f.axes, Normalize: f.normalize}
	if f.maximize {
		opts.Sense = new(problem.Maximize)
	} else if f.minimize {
		opts.Sense = new(problem.Minimize)
	}
	process, warnings, err := mdpfile.ReadFile(path, opts)
	if f.discount < 0.5 {
		warnings = append(warnings, fmt.Sprintf("the discount is a factor per period, and %g makes the future almost worthless", f.discount))
	}
	return &input{Model: &compile.Model{Process: process, Warnings: warnings}}, err
}

func (f *inputFlags) checkTableFlags(cmd *cobra.Command, path string) error {
	switch {
	case !cmd.Flags().Changed("discount"):
		return usageError(path+" is read as a transition table, which has no discount of its own", "add a factor per period, such as --discount 0.95")
	case !(f.discount > 0 && f.discount < 1 || f.discount == 1 && f.horizon > 0):
		return usageError(fmt.Sprintf("--discount is %g", f.discount), "give a factor above 0 and below 1; it may be 1 with --horizon")
	case cmd.Flags().Changed("cycle") && f.cycle < 1:
		return usageError(fmt.Sprintf("--cycle is %d", f.cycle), "give a number of periods, 1 or more")
	case f.maximize && f.minimize:
		return usageError("--maximize and --minimize are both given", "keep one of them")
	case f.axes != "" && f.axes != "sas" && f.axes != "ass":
		return usageError(fmt.Sprintf("there is no --axes %q", f.axes), "give sas for (state, action, next), or ass for (action, state, next)")
	}
	return nil
}

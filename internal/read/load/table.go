package load

import (
	"cmp"
	"fmt"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/mdpfile"
)

// transitions reads a decision process from a table or from arrays.
func transitions(path string, opts Options) (*problem.Model, error) {
	if opts.Average {
		opts.Discount = new(1.0)
	}
	sense, err := opts.sense()
	if err := cmp.Or(opts.refuse("a transition table", "set", "data", "relax", "time", "hold-after"), opts.checkTable(path), opts.checkState(), opts.checkAverage(), err); err != nil {
		return nil, err
	}
	model, err := mdpfile.ReadFile(path, mdpfile.Options{
		Discount: *opts.Discount, Start: opts.Start, Sense: sense, Cycle: opts.Cycle, Horizon: opts.Horizon, Axes: opts.Axes, Normalize: opts.Normalize,
		With: opts.With, From: opts.From, State: opts.State,
	})
	if err != nil {
		return nil, err
	}
	model.Problem.(*problem.Process).Average = opts.Average
	if *opts.Discount < 0.5 {
		model.Warnings = append(model.Warnings, fmt.Sprintf("the discount is a factor per period, and %g makes the future almost worthless", *opts.Discount))
	}
	return model, nil
}

func (o Options) checkTable(path string) error {
	switch discount := o.Discount; {
	case discount == nil:
		return diag.Usage(path+" is read as a transition table, which has no discount of its own", "add a factor per period, such as --discount 0.95, or --average")
	case !(*discount > 0 && *discount <= 1):
		return diag.Usage(fmt.Sprintf("--discount is %g", *discount), "give a factor above 0 and at most 1")
	case o.Axes != "" && o.Axes != "sas" && o.Axes != "ass":
		return diag.Usage(fmt.Sprintf("there is no --axes %q", o.Axes), "give sas for (state, action, next), or ass for (action, state, next)")
	}
	return nil
}

package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/compile"
	"github.com/shadowlp/shadowlp/internal/lpfile"
	"github.com/shadowlp/shadowlp/internal/mdpfile"
	"github.com/shadowlp/shadowlp/internal/problem"
)

// inputFlags are the flags that shape the problem which a file gives.
type inputFlags struct {
	set, data        []string
	horizon, threads int
	relax, normalize bool

	// For a transition table.
	discount           float64
	cycle              int
	start, axes        string
	maximize, minimize bool
}

func (f *inputFlags) register(cmd *cobra.Command, horizonUsage string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.horizon, "horizon", 0, horizonUsage)
	flags.StringArrayVar(&f.set, "set", nil, "replace the discount, a parameter or a start value: `NAME=V`")
	flags.StringArrayVar(&f.data, "data", nil, "read a parameter or set from another file: `NAME=FILE`")
	flags.IntVar(&f.threads, "threads", runtime.GOMAXPROCS(0), "use `N` threads; results do not depend on it")
	flags.BoolVar(&f.normalize, "normalize", false, "rescale probabilities however far from 1 they sum")
	flags.BoolVar(&f.relax, "relax", false, "drop the integrality of an MPS file")
	flags.Float64Var(&f.discount, "discount", 0, "the discount factor `A` of a transition table")
	flags.IntVar(&f.cycle, "cycle", 0, "the last `P` periods of a transition table repeat")
	flags.StringVar(&f.start, "start", "", "start a transition table in this `STATE`, not its first")
	flags.BoolVar(&f.maximize, "maximize", false, "maximize a transition table's amounts, whatever their name")
	flags.BoolVar(&f.minimize, "minimize", false, "minimize them")
	flags.StringVar(&f.axes, "axes", "", "the `ORDER` of an .npz's transitions: sas or ass")
}

// An input is what a file holds: an endless LP, a finite one or a decision process.
type input struct {
	*compile.Model
	finite *problem.Finite
}

func (f *inputFlags) load(cmd *cobra.Command, path string) (*input, error) {
	switch {
	case cmd.Flags().Changed("horizon") && f.horizon < 1:
		return nil, usageError(fmt.Sprintf("--horizon is %d", f.horizon), "give a number of periods, 1 or more")
	case f.threads < 1:
		return nil, usageError(fmt.Sprintf("--threads is %d", f.threads), "give 1 or more")
	case mdpfile.Recognizes(path):
		return f.loadTable(cmd, path)
	}
	if err := refuseFlags(cmd, "this file, only to a transition table", "discount", "cycle", "start", "maximize", "minimize", "axes"); err != nil {
		return nil, err
	}
	if lpfile.Recognizes(path) {
		if err := refuseFlags(cmd, "an MPS file, which is solved as it is", "horizon", "set", "data", "method", "normalize"); err != nil {
			return nil, err
		}
		finite, warnings, err := lpfile.ReadFile(path, lpfile.Options{Relax: f.relax})
		return &input{Model: &compile.Model{Warnings: warnings}, finite: finite}, err
	}
	if err := refuseFlags(cmd, "a model", "relax"); err != nil {
		return nil, err
	}
	opts := compile.Options{Horizon: f.horizon, Normalize: f.normalize, Threads: f.threads}
	var err error
	if opts.Set, err = assignments("--set", "NAME=VALUE", f.set); err != nil {
		return nil, err
	}
	if opts.Data, err = assignments("--data", "NAME=FILE", f.data); err != nil {
		return nil, err
	}
	model, err := compile.File(path, opts)
	return &input{Model: model}, err
}

func (f *inputFlags) loadTable(cmd *cobra.Command, path string) (*input, error) {
	if err := cmp.Or(refuseFlags(cmd, "a transition table", "set", "data", "relax"), f.checkTableFlags(cmd, path)); err != nil {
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

// refuseFlags fails if a flag was given that would have no effect on this kind of file.
func refuseFlags(cmd *cobra.Command, kind string, names ...string) error {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			return usageError(fmt.Sprintf("--%s does not apply to %s", name, kind), "leave it out")
		}
	}
	return nil
}

// assignments splits each text at the first = that is not among a name's subscripts.
func assignments(flag, form string, texts []string) ([]compile.Assignment, error) {
	var list []compile.Assignment
	for _, text := range texts {
		from := 0
		if open := strings.IndexAny(text, "[="); open >= 0 && text[open] == '[' {
			from = max(0, strings.Index(text, "]"))
		}
		rest, value, _ := strings.Cut(text[from:], "=")
		name, value := strings.TrimSpace(text[:from]+rest), strings.TrimSpace(value)
		if name == "" || value == "" {
			return nil, usageError(fmt.Sprintf("cannot read %s %q", flag, text), fmt.Sprintf("write %s %s", flag, form))
		}
		list = append(list, compile.Assignment{Name: name, Value: value})
	}
	return list, nil
}

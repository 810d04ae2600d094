package cli

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study"
)

type exportFlags struct {
	inputFlags
	limitFlags
	output, close string
	negate        bool
}

func (s *session) exportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export FILE --horizon N -o OUT.mps",
		Short: "Write a model as a finite LP for any solver",
		Long: `Write a model's first periods as a finite LP for any solver, in MPS or LP format.

With --close, one more cycle of periods stands for all that follow, so that the
file's optimum is a lower or an upper bound on the endless one.`,
		Args: oneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return s.export(cmd, args[0], &f) },
	}
	flags := cmd.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write this `FILE`: .mps or .lp")
	flags.StringVar(&f.close, "close", "", "add the endless tail, for a `BOUND` on the optimum: lower or upper")
	flags.BoolVar(&f.negate, "negate", false, "write minus the objective, with the opposite sense")
	f.register(cmd.Flags(), "cut the model off, or close it, after `N` periods")
	f.registerLimits(cmd)
	flags.Lookup("cycle").Usage = "close a model with a cycle of `P` periods; of a table, a finite LP or held data, repeat the last P"
	return cmd
}

func (f *exportFlags) validate(cmd *cobra.Command, path string) error {
	given := cmd.Flags().Changed
	switch {
	case load.IsFinite(path) && !given("discount") && !given("cycle"):
		return diag.Usage(path+" is a finite LP already", "to continue it before exporting, add --discount A --cycle P")
	case !given("horizon"):
		return diag.Usage("export needs to know where to cut the model off", "add --horizon N")
	case given("close") && f.close != "lower" && f.close != "upper":
		return diag.Usage(fmt.Sprintf("there is no --close %q", f.close), "choose lower or upper")
	case given("cycle") && f.close == "" && f.HoldAfter == "" && load.IsModel(path):
		return diag.Usage("--cycle sets the length of a closure's cycle", "add --close lower or --close upper")
	case !study.IsExportable(f.output):
		return diag.Usage("export needs the name of an MPS or LP file to write", "add -o OUT.mps or -o OUT.lp")
	}
	return checkWritable("-o", f.output)
}

func (s *session) export(cmd *cobra.Command, path string, f *exportFlags) error {
	l, err := f.limits()
	opts, optionErr := f.options(oneValue)
	if err := cmp.Or(f.validate(cmd, path), optionErr, spareNamed(path, opts, "-o", f.output), err); err != nil {
		return err
	}
	if f.close != "" { // a closure needs the whole problem: --horizon, and for a model that is not held --cycle, shape the closure alone
		opts.Horizon = 0
		if load.IsModel(path) && opts.HoldAfter == "" {
			opts.Cycle = 0
		}
	}
	return s.guarded(cmd.Context(), l, func(g *guard) error { return s.exportWithin(g, path, opts, f) })
}

func (s *session) exportWithin(g *guard, path string, opts load.Options, f *exportFlags) error {
	in, err := limit.Await(g.work, func() (*problem.Model, error) { return load.File(path, opts) })
	if err != nil {
		return err
	}
	if err := spare(in.Files, "-o", f.output); err != nil {
		return err
	}
	export := study.Export{Horizon: f.Horizon, Close: f.close, Cycle: f.Cycle, Negate: f.negate, Memory: g.memory}
	lp, err := export.Write(g.work, in.Problem, path, f.output)
	if err != nil {
		return err
	}
	s.warn(in.Warnings)
	text := fmt.Sprintf("Wrote %s: %s and %s.\n", f.output, diag.Count(lp.Cols.Len(), "column"), diag.Count(lp.Rows.Len(), "row"))
	if lp.Sense == problem.Maximize && report.Ending(f.output) == ".mps" {
		text += "GLPK cannot read an MPS file that maximizes; for it, write an .lp file or add --negate.\n"
	}
	_, err = io.WriteString(s.stdout, text)
	return err
}

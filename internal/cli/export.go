package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/base/limit"
	"github.com/shadowlp/shadowlp/internal/base/wholefile"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve/bellman"
	"github.com/shadowlp/shadowlp/internal/solve/closure"
	"github.com/shadowlp/shadowlp/internal/solve/shadow"
)

type exportFlags struct {
	inputFlags
	limitFlags
	output, close string
	negate        bool
}

var lpWriters = map[string]func(io.Writer, *problem.Finite) error{".mps": lpfile.WriteMPS, ".lp": lpfile.WriteLP}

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
	f.register(cmd, "cut the model off, or close it, after `N` periods")
	f.registerLimits(cmd)
	flags.Lookup("cycle").Usage = "close a model with a cycle of `P` periods; of a table or a finite LP, repeat the last P"
	return cmd
}

func (f *exportFlags) ending() string { return strings.ToLower(filepath.Ext(f.output)) }

func (f *exportFlags) validate(cmd *cobra.Command, path string) error {
	given := cmd.Flags().Changed
	switch {
	case lpfile.Recognizes(path) && !given("discount") && !given("cycle"):
		return usageError(path+" is a finite LP already", "to continue it before exporting, add --discount A --cycle P")
	case !given("horizon"):
		return usageError("export needs to know where to cut the model off", "add --horizon N")
	case f.horizon < 1:
		return usageError(fmt.Sprintf("--horizon is %d", f.horizon), "give a number of periods, 1 or more")
	case given("cycle") && f.cycle < 1:
		return usageError(fmt.Sprintf("--cycle is %d", f.cycle), "give a number of periods, 1 or more")
	case given("close") && f.close != "lower" && f.close != "upper":
		return usageError(fmt.Sprintf("there is no --close %q", f.close), "choose lower or upper")
	case given("cycle") && f.close == "" && isModelFile(path):
		return usageError("--cycle sets the length of a closure's cycle", "add --close lower or --close upper")
	case lpWriters[f.ending()] == nil:
		return usageError("export needs the name of an MPS or LP file to write", "add -o OUT.mps or -o OUT.lp")
	}
	return f.spareNamed(path, "-o", f.output)
}

func (s *session) export(cmd *cobra.Command, path string, f *exportFlags) error {
	l, err := f.limits()
	if err := cmp.Or(f.validate(cmd, path), err); err != nil {
		return err
	}
	return s.guarded(cmd.Context(), l, func(g *guard) error { return s.exportWithin(g, cmd, path, f) })
}

func (s *session) exportWithin(g *guard, cmd *cobra.Command, path string, f *exportFlags) error {
	in, err := limit.Await(g.work, func() (*input, error) { return f.loadFor(cmd, path) })
	if err != nil {
		return err
	}
	if err := spare(in.Files, "-o", f.output); err != nil {
		return err
	}
	lp, err := limit.Await(g.work, func() (*problem.Finite, error) { return f.program(g.work, in, g.memory) })
	if err != nil {
		return cmp.Or(limit.Check(g.work), err)
	}
	s.warn(in.Warnings)
	if lp.Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)); f.negate {
		lp = lp.In(lp.Sense.Opposite())
	}
	if err := wholefile.WriteContext(g.work, f.output, func(w io.Writer) error { return lpWriters[f.ending()](w, lp) }); err != nil {
		return err
	}
	text := fmt.Sprintf("Wrote %s: %s and %s.\n", f.output, report.Count(lp.Cols.Len(), "column"), report.Count(lp.Rows.Len(), "row"))
	if lp.Sense == problem.Maximize && f.ending() == ".mps" {
		text += "GLPK cannot read an MPS file that maximizes; for it, write an .lp file or add --negate.\n"
	}
	_, err = io.WriteString(s.stdout, text)
	return err
}

// loadFor loads the problem. A closure needs the endless one: its --horizon, and for a model its
// --cycle, shape the closure alone.
func (f *exportFlags) loadFor(cmd *cobra.Command, path string) (*input, error) {
	flags := f.inputFlags
	if f.close != "" {
		flags.horizon, cmd.Flag("horizon").Changed = 0, false
		if isModelFile(path) {
			flags.cycle, cmd.Flag("cycle").Changed = 0, false
		}
	}
	return flags.load(cmd, path)
}

// program is the finite LP that the flags ask for. That of a decision process is the paper's.
func (f *exportFlags) program(ctx context.Context, in *input, memory limit.Bytes) (*problem.Finite, error) {
	switch {
	case in.Process != nil && f.close != "":
		return nil, usageError("--close applies to a linear program, and this is a decision process", "leave it out, to write the paper's LP of the first periods")
	case in.Process != nil:
		return bellman.Program(ctx, in.Process, f.horizon)
	}
	m := closure.Analyze(in.LP)
	if err := shadow.CheckSize(m, f.horizon, memory); err != nil {
		return nil, err
	}
	if f.close != "" {
		return f.closure(ctx, m)
	}
	program, err := m.Truncation(f.horizon)
	if err != nil {
		return nil, err
	}
	return program.Finite(), nil
}

func (f *exportFlags) closure(ctx context.Context, m *closure.Model) (*problem.Finite, error) {
	cycle := cmp.Or(f.cycle, m.Cycle)
	switch {
	case cycle%m.Cycle != 0:
		return nil, usageError(fmt.Sprintf("--cycle is %d, but the data have a cycle of %d periods", cycle, m.Cycle), fmt.Sprintf("give a multiple of %d", m.Cycle))
	case f.horizon < m.ShortestHead:
		return nil, usageError(fmt.Sprintf("the model cannot be closed after %s, as its rows reach further", report.Count(f.horizon, "period")),
			fmt.Sprintf("give --horizon %d or more", m.ShortestHead))
	}
	return shadow.Closure(ctx, m, f.horizon, cycle, f.close == "upper")
}

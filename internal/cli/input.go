package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
	"github.com/shadowlp/shadowlp/internal/read/mdpfile"
)

// inputFlags are the flags that shape the problem which a file gives.
type inputFlags struct {
	set, data, with, state []string
	from                   string
	horizon, threads       int
	relax, normalize       bool

	// For a transition table or a finite LP.
	discount           float64
	cycle              int
	start, axes, time  string
	maximize, minimize bool
}

func (f *inputFlags) register(cmd *cobra.Command, horizonUsage string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.horizon, "horizon", 0, horizonUsage)
	flags.StringArrayVar(&f.set, "set", nil, "replace the discount, a parameter or a start value: `NAME=V`")
	flags.StringArrayVar(&f.data, "data", nil, "read a parameter or set from another file: `NAME=FILE`")
	flags.StringArrayVar(&f.with, "with", nil, "add a constraint, such as '{t: t <= 3}: make[t] = 100': `ROW`")
	flags.StringVar(&f.from, "from", "", "begin the plan in this `PERIOD`, given by its number or its label")
	flags.StringArrayVar(&f.state, "state", nil, "with --from, take the past from this saved plan: `FILE`.csv")
	flags.IntVar(&f.threads, "threads", runtime.GOMAXPROCS(0), "use `N` threads; results do not depend on it")
	flags.BoolVar(&f.normalize, "normalize", false, "rescale probabilities however far from 1 they sum")
	flags.BoolVar(&f.relax, "relax", false, "drop the integrality of an LP or MPS file")
	flags.Float64Var(&f.discount, "discount", 0, "the discount factor `A` of a transition table, or of an LP or MPS file")
	flags.IntVar(&f.cycle, "cycle", 0, "its last `P` periods repeat forever")
	flags.StringVar(&f.time, "time", "", "take an LP or MPS file's periods from this SMPS time `FILE`")
	flags.StringVar(&f.start, "start", "", "start a transition table in this `STATE`, not its first")
	flags.BoolVar(&f.maximize, "maximize", false, "maximize a transition table or an LP or MPS file, whatever it says")
	flags.BoolVar(&f.minimize, "minimize", false, "minimize it")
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
	case isDuration(f.time):
		return nil, usageError("--time names an SMPS time file", "for a limit, write --time-limit "+f.time)
	case len(f.state) > 0 && f.from == "":
		return nil, usageError("--state needs to know where the new plan begins", "add --from PERIOD")
	case !isModelFile(path):
		if err := refuseFlags(cmd, "this file, only to a .shadow model", "with", "from", "state"); err != nil {
			return nil, err
		}
	}
	return f.read(cmd, path)
}

func isDuration(text string) bool {
	_, err := time.ParseDuration(text)
	return err == nil
}

// read is load for flags that are known to be sound.
func (f *inputFlags) read(cmd *cobra.Command, path string) (*input, error) {
	switch {
	case mdpfile.Recognizes(path):
		return f.loadTable(cmd, path)
	case lpfile.Recognizes(path):
		return f.loadFinite(cmd, path)
	}
	if err := refuseFlags(cmd, "a model, only to a transition table or an LP or MPS file", "discount", "cycle", "time", "start", "maximize", "minimize", "axes", "relax"); err != nil {
		return nil, err
	}
	opts, err := f.compileOptions()
	if err != nil {
		return nil, err
	}
	model, err := compile.File(path, opts)
	return &input{Model: model}, err
}

// compileOptions are the flags that change a model.
func (f *inputFlags) compileOptions() (compile.Options, error) {
	set, setErr := assignments("--set", "NAME=VALUE", f.set)
	data, dataErr := assignments("--data", "NAME=FILE", f.data)
	return compile.Options{
		Horizon: f.horizon, Set: set, Data: data, With: f.with, From: f.from, State: f.state, Normalize: f.normalize, Threads: f.threads,
	}, cmp.Or(setErr, dataErr)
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

func isModelFile(path string) bool { return !lpfile.Recognizes(path) && !mdpfile.Recognizes(path) }

package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/read/load"
)

// inputFlags are the flags that shape the problem which a file gives.
type inputFlags struct {
	load.Options
	set, data, given []string
	discount         float64
	flags            *pflag.FlagSet
}

func (f *inputFlags) register(flags *pflag.FlagSet, horizonUsage string) {
	f.flags, flags.SortFlags = flags, false
	flags.IntVar(&f.Horizon, "horizon", 0, horizonUsage)
	flags.StringArrayVar(&f.set, "set", nil, "replace the discount, a parameter or a start value: `NAME=V`")
	flags.StringArrayVar(&f.data, "data", nil, "read a parameter or set from another file: `NAME=FILE`")
	flags.StringArrayVar(&f.given, "given", nil, "fix a draw of the first period, which has been seen: `NAME=V`")
	flags.StringArrayVar(&f.With, "with", nil, "add a constraint, such as '{t: t <= 3}: make[t] = 100': `ROW`")
	flags.StringVar(&f.From, "from", "", "begin the plan in this `PERIOD`, given by its number or its label")
	flags.StringArrayVar(&f.State, "state", nil, "with --from, take the past from this saved plan: `FILE`.csv")
	flags.StringVar(&f.HoldAfter, "hold-after", "", "stop the data changing: after this `PERIOD` they repeat their last cycle")
	flags.IntVar(&f.Threads, "threads", runtime.GOMAXPROCS(0), "use `N` threads; results do not depend on it")
	flags.BoolVar(&f.Normalize, "normalize", false, "rescale probabilities however far from 1 they sum")
	flags.BoolVar(&f.Relax, "relax", false, "allow fractions where whole numbers are asked for")
	flags.BoolVar(&f.Average, "average", false, "judge a decision process by its value per period in the long run, with no discount")
	flags.Float64Var(&f.discount, "discount", 0, "the discount factor `A` of a transition table, or of an LP or MPS file")
	flags.IntVar(&f.Cycle, "cycle", 0, "its last `P` periods repeat forever; with --hold-after, the last P up to then")
	flags.StringVar(&f.Time, "time", "", "take an LP or MPS file's periods from this SMPS time `FILE`")
	flags.StringVar(&f.Start, "start", "", "start a transition table in this `STATE`, not its first")
	flags.BoolVar(&f.Maximize, "maximize", false, "maximize a transition table or an LP or MPS file, whatever it says")
	flags.BoolVar(&f.Minimize, "minimize", false, "minimize it")
	flags.StringVar(&f.Axes, "axes", "", "the `ORDER` of an .npz's transitions: sas or ass")
}

// options reads the flags. A --set is of the given form.
func (f *inputFlags) options(setForm string) (load.Options, error) {
	opts := f.Options
	if f.flags.Changed("discount") {
		opts.Discount = &f.discount
	}
	var setErr, dataErr, givenErr error
	opts.Given, givenErr = assignments("--given", oneValue, f.given)
	opts.Set, setErr = assignments("--set", setForm, f.set)
	opts.Data, dataErr = assignments("--data", "NAME=FILE", f.data)
	_, notDuration := time.ParseDuration(f.Time)
	switch {
	case f.flags.Changed("horizon") && f.Horizon < 1:
		return opts, diag.Usage(fmt.Sprintf("--horizon is %d", f.Horizon), "give a number of periods, 1 or more")
	case f.flags.Changed("cycle") && f.Cycle < 1:
		return opts, diag.Usage(fmt.Sprintf("--cycle is %d", f.Cycle), "give a number of periods, 1 or more")
	case f.flags.Changed("hold-after") && strings.TrimSpace(f.HoldAfter) == "":
		return opts, diag.Usage("--hold-after is empty", "give the number or the label of a period")
	case f.Threads < 1:
		return opts, diag.Usage(fmt.Sprintf("--threads is %d", f.Threads), "give 1 or more")
	case notDuration == nil:
		return opts, diag.Usage("--time names an SMPS time file", "for a limit, write --time-limit "+f.Time)
	}
	return opts, cmp.Or(setErr, dataErr, givenErr)
}

// oneValue is the form of a --set outside a sweep.
const oneValue = "NAME=VALUE"

// assignments splits each text at the first = that is not among a name's subscripts.
func assignments(flag, form string, texts []string) ([]load.Assignment, error) {
	var list []load.Assignment
	for _, text := range texts {
		from := 0
		if open := strings.IndexAny(text, "[="); open >= 0 && text[open] == '[' {
			from = max(0, strings.Index(text, "]"))
		}
		rest, value, _ := strings.Cut(text[from:], "=")
		name, value := strings.TrimSpace(text[:from]+rest), strings.TrimSpace(value)
		if name == "" || value == "" {
			return nil, diag.Usage(fmt.Sprintf("cannot read %s %q", flag, text), fmt.Sprintf("write %s %s", flag, form))
		}
		list = append(list, load.Assignment{Name: name, Value: value})
	}
	return list, nil
}

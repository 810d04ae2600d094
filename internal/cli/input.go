package cli

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/compile"
	"github.com/shadowlp/shadowlp/internal/lpfile"
	"github.com/shadowlp/shadowlp/internal/problem"
)

// inputFlags are the flags that shape the problem which a file gives.
type inputFlags struct {
	set, data []string
	horizon   int
	relax     bool
}

func (f *inputFlags) register(cmd *cobra.Command, horizonUsage string) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&f.horizon, "horizon", 0, horizonUsage)
	flags.StringArrayVar(&f.set, "set", nil, "replace the discount, a parameter or a start value: `NAME=V`")
	flags.StringArrayVar(&f.data, "data", nil, "read a parameter or set from another file: `NAME=FILE`")
	flags.BoolVar(&f.relax, "relax", false, "drop the integrality of an MPS file")
}

// An input is what a file holds: a model or a finite LP.
type input struct {
	model    *compile.Model
	finite   *problem.Finite
	warnings []string
}

func (f *inputFlags) load(cmd *cobra.Command, path string) (*input, error) {
	if cmd.Flags().Changed("horizon") && f.horizon < 1 {
		return nil, usageError(fmt.Sprintf("--horizon is %d", f.horizon), "give a number of periods, 1 or more")
	}
	if lpfile.Recognizes(path) {
		if err := refuseFlags(cmd, "an MPS file, which is solved as it is", "horizon", "set", "data", "method"); err != nil {
			return nil, err
		}
		finite, warnings, err := lpfile.ReadFile(path, lpfile.Options{Relax: f.relax})
		return &input{finite: finite, warnings: warnings}, err
	}
	if err := refuseFlags(cmd, "a model", "relax"); err != nil {
		return nil, err
	}
	opts := compile.Options{Horizon: f.horizon}
	var err error
	if opts.Set, err = assignments("--set", "NAME=VALUE", f.set); err != nil {
		return nil, err
	}
	if opts.Data, err = assignments("--data", "NAME=FILE", f.data); err != nil {
		return nil, err
	}
	model, err := compile.File(path, opts)
	if err != nil {
		return nil, err
	}
	return &input{model: model, warnings: model.Warnings}, nil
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

// label names period t as the model's data do.
func (in *input) label(t int) string {
	if in.model == nil || in.model.Calendar == nil {
		return strconv.Itoa(t)
	}
	return in.model.Calendar.Label(t)
}

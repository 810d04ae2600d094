// Package load reads a problem from a file of any kind: a model, an LP or MPS file, or a transition table.
package load

import (
	"cmp"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
	"github.com/shadowlp/shadowlp/internal/read/mdpfile"
)

const onlyModels = "this file, only to a .shadow model"

// File reads what its ending says that a file is. A mistake in it, or in the options, is a *diag.Error.
func File(path string, opts Options) (*problem.Model, error) {
	if opts.Average && IsFinite(path) {
		return nil, compile.NoAverage()
	}
	if IsModel(path) {
		return Model(path, opts)
	}
	if err := opts.refuse(onlyModels, "given"); err != nil {
		return nil, err
	}
	if mdpfile.Recognizes(path) {
		return transitions(path, opts)
	}
	if err := opts.refuse("an LP or MPS file, only to a .shadow model or a transition table", "with", "from", "state"); err != nil {
		return nil, err
	}
	return finite(path, opts)
}

// IsModel reports whether File takes a file to be in the model language.
func IsModel(path string) bool { return !IsFinite(path) && !mdpfile.Recognizes(path) }

// IsFinite reports whether File takes it for an LP or MPS file.
func IsFinite(path string) bool { return lpfile.Recognizes(path) }

// Model reads a file in the model language, whatever its ending.
func Model(path string, opts Options) (*problem.Model, error) {
	err := opts.refuse("a model, only to a transition table or an LP or MPS file",
		"discount", "time", "start", "maximize", "minimize", "axes")
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(opts.checkState(), opts.checkAverage()); err != nil {
		return nil, err
	}
	if opts.Cycle != 0 && opts.HoldAfter == "" {
		return nil, diag.Usage("--cycle does not apply to a model, unless its data are held", "leave it out, or add --hold-after PERIOD")
	}
	return compile.File(path, opts.Options)
}

// Exhibits reads a model's sets and parameters with the given names, as the options change them.
func Exhibits(path string, opts Options, names []string) ([]problem.Exhibit, error) {
	switch {
	case len(names) == 0:
		return nil, nil
	case !IsModel(path):
		return nil, NotFor(onlyModels, "show")
	}
	opts.With, opts.From, opts.State, opts.Given = nil, "", nil, nil // they change no data
	return compile.Show(path, opts.Options, names)
}

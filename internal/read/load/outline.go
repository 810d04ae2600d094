package load

import (
	"path/filepath"
	"slices"

	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// An Outline is what can be known of a file before its data are read.
type Outline struct {
	Settable []string // the names that --set takes
	Files    []string // those that it reads, and then those that the options name
}

// OutlineOf reads the declarations of a model, leaving out the files that the options replace.
func OutlineOf(path string, opts Options) (Outline, error) {
	if !IsModel(path) {
		return Outline{Settable: []string{"discount", "start"}, Files: opts.Files()}, nil
	}
	text, err := compile.ReadText(path)
	if err != nil {
		return Outline{}, err
	}
	file, err := syntax.Parse(path, text)
	if err != nil {
		return Outline{}, err
	}
	o := Outline{Settable: []string{"discount"}}
	for _, s := range file.Statements {
		if s.Kind == syntax.Param && !s.Timed() || (s.Kind == syntax.Var || s.Kind == syntax.Random) && s.Timed() || s.Kind == syntax.State {
			o.Settable = append(o.Settable, s.Name)
		}
		for _, from := range []*syntax.From{s.From, s.StartFrom} {
			switch {
			case from == nil || slices.ContainsFunc(opts.Data, func(a Assignment) bool { return a.Name == s.Name }) && (s.Kind == syntax.Var || from == s.From):
			case filepath.IsAbs(from.Path):
				o.Files = append(o.Files, from.Path)
			default:
				o.Files = append(o.Files, filepath.Join(filepath.Dir(path), filepath.FromSlash(from.Path)))
			}
		}
	}
	o.Files = append(o.Files, opts.Files()...)
	return o, nil
}

package sweep

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// An Outline is what a sweep must know of a model before it is compiled.
type Outline struct {
	Settable []string // the names that --set takes
	Data     []string // the files that it reads
}

// OutlineOf reads the declarations of a model, leaving out the files of those that are replaced.
func OutlineOf(path string, replaced []string) (Outline, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return Outline{}, &diag.Error{Pos: diag.Pos{File: path}, Msg: "cannot read the model: " + errors.Unwrap(err).Error(), Hint: "check the name and the folder"}
	}
	file, err := syntax.Parse(path, text)
	if err != nil {
		return Outline{}, err
	}
	o := Outline{Settable: []string{"discount"}}
	for _, s := range file.Statements {
		if s.Kind == syntax.Param && !s.Timed() || s.Kind == syntax.Var && s.Timed() || s.Kind == syntax.State {
			o.Settable = append(o.Settable, s.Name)
		}
		switch {
		case s.From == nil || slices.Contains(replaced, s.Name):
		case filepath.IsAbs(s.From.Path):
			o.Data = append(o.Data, s.From.Path)
		default:
			o.Data = append(o.Data, filepath.Join(filepath.Dir(path), filepath.FromSlash(s.From.Path)))
		}
	}
	return o, nil
}

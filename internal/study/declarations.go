package study

import (
	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A Declaration says enough of a name for another program to supply its data.
type Declaration struct {
	Name    string   `json:"name"`
	Kind    string   `json:"kind"`    // its keyword
	Indices int      `json:"indices"` // other than t
	Timed   bool     `json:"timed"`
	Files   []string `json:"files,omitempty"` // that it reads, as written
	Columns []string `json:"columns,omitempty"`
	Repeat  int      `json:"repeat,omitempty"` // how many last periods, if a plain number says so
}

// Declarations lists the names that a model declares, without reading its data. Other files declare none.
func Declarations(path string) ([]Declaration, error) {
	list := []Declaration{}
	if !load.IsModel(path) {
		return list, nil
	}
	text, err := compile.ReadText(path)
	if err != nil {
		return nil, err
	}
	file, err := syntax.Parse(path, text)
	if err != nil {
		return nil, err
	}
	for _, s := range file.Statements {
		if s.Name == "" || s.Kind == syntax.Next {
			continue
		}
		d := Declaration{Name: s.Name, Kind: string(s.Kind), Timed: s.Timed()}
		if s.Over != nil {
			d.Indices = len(s.Over.Items)
		}
		if s.From != nil {
			d.Files, d.Columns = []string{s.From.Path}, s.From.Columns
		}
		if s.StartFrom != nil {
			d.Files = append(d.Files, s.StartFrom.Path)
		}
		if s.Tail != nil {
			if length, isNumber := s.Tail.Length.(*syntax.Number); isNumber {
				d.Repeat = int(length.Value)
			}
		}
		list = append(list, d)
	}
	return list, nil
}

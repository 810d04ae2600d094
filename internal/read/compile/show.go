package compile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/calendar"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
	"github.com/shadowlp/shadowlp/internal/read/table"
)

// How many periods an exhibit shows after the known ones, and of a formula.
const (
	shownBeyond    = 3
	shownOfFormula = 12
)

// Show compiles the model at path for the sets and parameters with the given names. A mistake
// below their declarations does not stop it, since misread data may be the cause.
func Show(path string, opts Options, names []string) ([]problem.Exhibit, error) {
	text, err := ReadText(path)
	if err != nil {
		return nil, err
	}
	opts.files = &table.Files{}
	if opts.hold, err = findHold(path, text, opts); err != nil {
		return nil, err
	}
	c, failure := compiled(path, text, opts, restart{}, false)
	if c == nil {
		return nil, failure
	}
	var exhibits []problem.Exhibit
	for _, name := range names {
		s, err := c.showable(name)
		switch {
		case err != nil:
			return nil, err
		case c.sets[name] != nil:
			exhibits = append(exhibits, c.exhibitSet(s))
		case c.families[name] != nil:
			exhibits = append(exhibits, c.exhibitParameter(c.families[name]))
		default:
			return exhibits, failure
		}
	}
	return exhibits, nil
}

func (c *compiler) showable(name string) (*syntax.Statement, error) {
	var names []string
	fault := "the model has no such set or parameter"
	for _, s := range c.file.Statements {
		switch isData := s.Kind == syntax.Set || s.Kind == syntax.Param; {
		case isData && s.Name == name:
			return s, nil
		case isData:
			names = append(names, s.Name)
		case s.Name == name:
			fault = "that is neither a set nor a parameter"
		}
	}
	hint := "the model declares none"
	if len(names) > 0 {
		hint = cmp.Or(syntax.Suggest(name, names), "give one of these, without subscripts: "+strings.Join(names, ", "))
	}
	return nil, &diag.Error{Msg: fmt.Sprintf("--show %s: %s", name, fault), Hint: hint}
}

func (c *compiler) exhibitSet(s *syntax.Statement) problem.Exhibit {
	members := c.sets[s.Name]
	x := problem.Exhibit{Name: s.Name, IsSet: true, Origin: c.origin(s, members.origin)}
	for k := range members.size {
		x.Members = append(x.Members, c.texts.quote(members.member(k)...))
	}
	return x
}

func (c *compiler) exhibitParameter(f *family) problem.Exhibit {
	x := problem.Exhibit{Name: f.Name}
	var known source
	if len(f.entries) > 0 {
		known = f.entries[0].(*datum).source
	}
	read, isRead := known.(*reading)
	if !isRead {
		read = &reading{}
	}
	x.Origin = c.origin(f.Statement, read.origin)
	if isRead && f.Default != nil {
		x.Origin += fmt.Sprintf(" The file gives %d of the values, and the default any others.", read.entries)
	}
	if f.Timed() {
		frame(&x, f, known, cmp.Or(read.calendar, c.calendar))
	}
	if k := slices.IndexFunc(c.model.Data, func(d problem.Datum) bool { return d.Name == f.Name }); k >= 0 {
		x.Behaviour = c.model.Data[k].Behaviour
	}
	for k, e := range f.entries {
		values := make([]string, max(x.Periods, 1))
		for t := range values {
			if atom := e.(*datum).data.At(t + 1); !math.IsNaN(atom) {
				values[t] = c.texts.quote(atom)
			}
		}
		x.Members, x.Values = append(x.Members, c.texts.subscripted(f.Name, f.domain.member(k))), append(x.Values, values)
	}
	return x
}

// frame chooses the periods to show. The source and the calendar may be nil.
func frame(x *problem.Exhibit, f *family, known source, labels *calendar.Calendar) {
	x.Periods = shownOfFormula
	if known != nil {
		x.Known = known.periods()
		x.Periods = x.Known
		if f.Tail.Kind != syntax.Unknown {
			x.Periods += shownBeyond
		}
	}
	for t := 1; t <= x.Periods && labels != nil; t++ {
		x.Labels = append(x.Labels, labels.Label(t))
	}
}

// origin says where a declaration has its values from.
func (c *compiler) origin(s *syntax.Statement, found table.Origin) string {
	text := fmt.Sprintf("It is given on line %d of the model", s.Line)
	if s.From != nil {
		text = "It was read from " + c.pathOf(s)
		if found.Sheet != "" {
			text += fmt.Sprintf(", sheet %q", found.Sheet)
		}
		if found.Layout != "" {
			text += ": " + found.Layout
		}
	}
	if slices.ContainsFunc(c.Set, func(a Assignment) bool { return a.Name == s.Name || strings.HasPrefix(a.Name, s.Name+"[") }) {
		text += ", and changed by --set"
	}
	return text + "."
}

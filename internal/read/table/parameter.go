package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// ReadParameter reads a parameter in whichever layout the file has. A fault in the file is a
// *diag.Error; if the file cannot be read at all, the error is the operating system's.
func (fs *Files) ReadParameter(src Source, req Request) (_ *Parameter, err error) {
	defer diag.Catch(&err)
	g := fs.open(src)
	p := g.readParameter(src, req)
	if isFilled(p.header) && len(src.Columns) == 0 && src.Rows == nil {
		other := fs.claim(src, p.header, req.Name)
		if other != req.Name {
			g.warnAt(p.header, "both %s and %s are read from the column %q; add the one that is missing or, if this is meant, say so with column",
				other, req.Name, p.header.text)
			p.Warnings = g.warnings
		}
	}
	return p, nil
}

func (g *grid) readParameter(src Source, req Request) *Parameter {
	if src.Rows != nil && !req.Timed {
		g.fail("remove rows", "rows keeps a stretch of periods, but %s does not run over t", req.Name)
	}
	g.hasGaps = req.HasGaps
	r := &reader{subscripts: newSubscripts(req.Indices), Request: req}
	expected, columns := r.vocabulary(src), src.Columns
	g.splitAtSpaces(len(r.slots) == 0)
	if len(columns) <= 1 && g.unpivot(expected, cmp.Or(strings.Join(columns, ""), r.Name)) {
		// The group that column names is now all the values, and may have lost its header.
		columns = filter(columns, func(name string) bool { return g.rows[0].count(func(f field) bool { return f.text == name }) > 0 })
	}
	r.frame = g.findFrame(expected)
	l := r.findLayout(columns)
	r.warnOfGuesses(l)
	records := r.records(l)
	p := &Parameter{}
	if l.spread == spreadNothing {
		p.header = l.values[0].header
	}
	if req.Timed {
		records = r.assignPeriods(p, l, records, src.Rows)
	}
	r.checkDistinct(l, records, p.Calendar)
	p.Entries = r.entries(l, records)
	p.Origin, p.Strays, p.Warnings = Origin{g.sheet, r.explain(l)}, list(r.unmatched), g.warnings
	return p
}

func (r *reader) vocabulary(src Source) vocabulary {
	v := vocabulary{slots: r.slots}
	v.expect(append([]string{r.Name}, src.Columns...)...)
	for _, s := range r.slots {
		v.headers = append(v.headers, s.headers...)
	}
	return v
}

// explain puts a layout into words.
func (r *reader) explain(l *layout) string {
	var parts []string
	switch l.spread {
	case spreadNothing:
		parts = append(parts, "the values "+under(l.values...))
	case spreadPeriods:
		parts = append(parts, "a column for each period")
	default:
		parts = append(parts, "a column for each member of "+r.slots[l.spread].title)
	}
	for k, c := range l.keys {
		if c != nil {
			parts = append(parts, r.slots[k].title+" "+under(c))
		}
	}
	switch {
	case len(l.periods) > 0 && l.spread == spreadPeriods:
		parts = append(parts, "the rest of the date "+under(l.periods...))
	case len(l.periods) > 0:
		parts = append(parts, "the periods "+under(l.periods...))
	case r.Timed && l.spread != spreadPeriods:
		parts = append(parts, "a row for each period in the file's order")
	}
	return strings.Join(parts, ", ")
}

func under(columns ...*Column) string {
	if !isFilled(columns[0].header) {
		return "in " + titles(columns)
	}
	return "under " + titles(columns)
}

// warnOfGuesses names the columns that a layout leaves out, or might have taken another way.
func (r *reader) warnOfGuesses(l *layout) {
	r.warnOfRowNumbers(l)
	r.warnOfNumberedMembers(l)
	r.warnOfNumberedHeader()
	if c := l.values[0]; r.Timed && l.spread == spreadNothing && isPeriodHeaded(c) && !slices.Contains(r.expected.headers, stem(c.header.text)) {
		r.warnAt(c.header, "%s is taken for the values of %s, since no other column holds any", c.title(), r.Name)
	}
	what := "period"
	if l.spread >= 0 {
		what = "member of " + r.slots[l.spread].title
	}
	for _, c := range l.strays {
		if l.spread >= 0 && isFilled(c.header) && !isTotal(c.header) {
			r.unmatched = append(r.unmatched, c.header)
		}
	}
	if len(l.strays) > 0 {
		r.warnAt(l.strays[0].header, "the numbers under %s are skipped: that is no %s", titles(l.strays), what)
	}
	if len(l.periods) == 1 && !isPeriodHeaded(l.periods[0]) {
		c := l.periods[0]
		rival := firstOf(without(r.columns, c), func(o *Column) bool {
			name := stem(o.header.text)
			return o.kind == dateKind && len(o.labels()) == len(c.labels()) && !strings.Contains(name, "end") && name != "to"
		})
		if rival != nil && c.kind == dateKind {
			r.warnAt(c.header, "the periods are taken from %s, not from %s; head a column with t to choose it", c.title(), rival.title())
		}
	}
	if len(l.keys) > 1 && l.keys[0] != nil && l.keys[1] != nil && r.slots[0].title == r.slots[1].title {
		if name := stem(l.keys[0].header.text); (name == "to" || name == "destination") && !slices.Contains(r.slots[0].headers, name) {
			r.warnAt(l.keys[0].header, "%s is taken as the first subscript of %s and %s as the second", l.keys[0].title(), r.Name, l.keys[1].title())
		}
	}
}

// Package webpage lays a report out as one HTML file that needs no script and no network.
package webpage

import (
	"embed"
	"html/template"
	"io"
	"math"
	"sync"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/report/chart"
)

//go:embed page.tmpl
var files embed.FS

//go:embed page.css
var style string

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"text":  diag.Printable,
		"spark": chart.Spark,
		"style": func() template.CSS { return chart.Style() + template.CSS(style) },
	}).ParseFS(files, "page.tmpl"))
})

// A Page is a report. All its strings are shown as plain text.
type Page struct {
	Title    string
	Kind     string // what was done, as in "Linear program"
	Status   string // optimal, stopped, infeasible or unbounded; or empty
	Flags    []string
	Panels   []Panel // the answer, side by side
	Warnings []string
	Sections []Section
	Footer   []string
}

// A Panel is a part of the answer.
type Panel struct {
	Title   string
	Figures []Fact // in large type
	Details []Fact // in small type
	Table   *Table
	Notes   []string
}

// A Fact is a value with its name, if it needs one.
type Fact struct {
	Name, Value string
	Starred     bool
}

// A Section without figures, tables or remarks is left out.
type Section struct {
	Title   string
	Notes   []string // above the figures
	Figures []chart.Figure
	Remarks []string // below them
	Tables  []Table
}

// IsEmpty reports whether the section has nothing to show.
func (s Section) IsEmpty() bool { return len(s.Figures)+len(s.Remarks)+len(s.Tables) == 0 }

// A Table has a heading for each column, and the first cell of each row is a heading too.
type Table struct {
	Title  string
	Folded bool // until it is clicked, and in print
	Header []string
	Rows   []Row
	Note   string

	EndsInProse bool // the last column holds sentences
}

// A Row may show a shape or a bar after its heading. All rows of a table show the same kind.
type Row struct {
	Cells []string
	Stars []bool // if not nil, which of the cells after the heading have one
	Marks []bool // likewise, which stand out
	Shape []float64
	Bar   *Bar
}

// IsStarred reports whether the kth cell after the heading has a star.
func (r Row) IsStarred(k int) bool { return k < len(r.Stars) && r.Stars[k] }

// IsMarked reports whether it stands out.
func (r Row) IsMarked(k int) bool { return k < len(r.Marks) && r.Marks[k] }

// A Bar is a part of the width of a column, in percent.
type Bar struct {
	From, Width float64
}

// AddBars gives each row a bar from 0 to its value, or an empty one if that is not finite.
func (t *Table) AddBars(values []float64) {
	low, high := 0.0, 0.0
	for k, value := range values {
		t.Rows[k].Bar = new(Bar)
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			low, high = min(low, value), max(high, value)
		}
	}
	for k, value := range values {
		if low <= value && value <= high && low < high {
			*t.Rows[k].Bar = Bar{From: 100 * (min(value, 0) - low) / (high - low), Width: 100 * math.Abs(value) / (high - low)}
		}
	}
}

// PrintedColumns is how many columns fit across a sheet of paper, as one of the numbers that
// page.css knows, or 0 if all do.
func (t Table) PrintedColumns() int {
	const across, padding, wrapsAt = 112, 1, 24 // in digits
	used := 0
	if t.IsDrawn() {
		used = 10
	}
	for column, heading := range t.Header {
		widest := diag.Width(heading)
		for _, row := range t.Rows {
			widest = max(widest, diag.Width(row.Cells[column]))
		}
		used += min(widest, wrapsAt) + padding
		if used > across {
			return min(13, 1+(column-1)/3*3)
		}
	}
	return 0
}

// IsTall reports whether the rows are so many that they scroll under their header.
func (t Table) IsTall() bool { return len(t.Rows) > 40 }

// IsDrawn reports whether the rows have shapes or bars.
func (t Table) IsDrawn() bool {
	return len(t.Rows) > 0 && (t.Rows[0].Shape != nil || t.Rows[0].Bar != nil)
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error { return templates().ExecuteTemplate(w, "page", p) }

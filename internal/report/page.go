package report

import (
	"fmt"
	"strings"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A page is text for a terminal of a given width.
type page struct {
	strings.Builder
	width    int
	hasMarks bool // of ties
}

// say writes a paragraph, broken between words.
func (p *page) say(format string, args ...any) {
	used := 0
	for word := range strings.FieldsSeq(diag.Printable(fmt.Sprintf(format, args...))) {
		switch size := diag.Width(word); {
		case used == 0:
			used = size
		case used+1+size > p.width:
			p.WriteString("\n")
			used = size
		default:
			p.WriteString(" ")
			used += 1 + size
		}
		p.WriteString(word)
	}
	p.WriteString("\n")
}

func (p *page) skip() { p.WriteString("\n") }

// gutter is the space between two columns.
const gutter = 2

// A grid is a table's cells by row. Its first row and its first column are headings.
type grid [][]string

func (g grid) widths() []int {
	widths := make([]int, len(g[0]))
	for _, row := range g {
		for k, cell := range row {
			widths[k] = max(widths[k], diag.Width(cell))
		}
	}
	return widths
}

func (g grid) width() int { return lo.Sum(g.widths()) + gutter*(len(g[0])-1) }

func (g grid) transposed() grid {
	turned := make(grid, len(g[0]))
	for _, row := range g {
		for k, cell := range row {
			turned[k] = append(turned[k], cell)
		}
	}
	return turned
}

// table writes a grid, in as many blocks of columns as the page's width needs.
func (p *page) table(g grid) {
	p.skip()
	p.rows(g)
}

// rows is table without the empty line above.
func (p *page) rows(g grid) {
	widths := g.widths()
	for first := 1; first < len(widths); {
		end, used := first+1, widths[0]+gutter+widths[first]
		for ; end < len(widths) && used+gutter+widths[end] <= p.width; end++ {
			used += gutter + widths[end]
		}
		if first > 1 {
			p.skip()
		}
		for _, row := range g {
			var line strings.Builder
			line.WriteString(row[0] + strings.Repeat(" ", widths[0]-diag.Width(row[0])))
			for k := first; k < end; k++ {
				line.WriteString(strings.Repeat(" ", gutter+widths[k]-diag.Width(row[k])) + row[k])
			}
			p.WriteString(strings.TrimRight(line.String(), " ") + "\n")
		}
		first = end
	}
}

// heading makes a user's name fit for a table: printable, and no more than half the page wide.
func (p *page) heading(name string) string {
	text := []rune(diag.Printable(name))
	if most := p.width / 2; len(text) > most {
		return string(text[:most/2]) + "…" + string(text[len(text)-most/2+1:])
	}
	return string(text)
}

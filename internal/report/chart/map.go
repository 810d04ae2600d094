package chart

import (
	"slices"

	"github.com/samber/lo"
)

// A Map colours a cell for each pair of labels of two axes.
type Map struct {
	X, Y  Axis
	Cells [][]Cell // by row, then column
	Spans []Span
}

// A Cell without ink is left empty. Its text is shown if all cells have room for theirs.
type Cell struct {
	Ink    Ink
	Text   string
	Ringed bool
}

const (
	tallestRow   = 26
	leastTextRow = 13 // the height of a row that can hold text
	tallestMap   = 400
	denseMap     = 280 // the height of a map whose rows are too many for text
)

func (m Map) rowHeight() pixels {
	if height := min(tallestRow, tallestMap/len(m.Cells)); height >= leastTextRow {
		return pixels(height)
	}
	return denseMap / pixels(len(m.Cells))
}

func (m Map) top(row int) pixels {
	if !m.Y.Names {
		row = len(m.Cells) - 1 - row
	}
	return m.rowHeight() * pixels(row)
}

func (m Map) draw(width float64) *drawing {
	height := m.rowHeight()
	d := &drawing{Height: int(height*pixels(len(m.Cells)) + 0.5), Top: 8}
	apart := 1.0
	if height < leastTextRow {
		apart = float64(2 * leastTextRow / height)
	}
	for _, row := range m.Y.spaced(apart) {
		d.addBeside(m.top(row)+height/2, clipped(m.Y.Labels[row], tickLetters))
	}
	if m.Y.Title != "" {
		d.Top = 22
		d.Labels = append(d.Labels, label{Shift: -pixels(d.Left), Y: -9, Class: "name", Text: clipped(m.Y.Title, titleLetters)})
	}
	d.addBelow(m.X)
	d.addSpans(m.X, m.Spans, width)
	d.Shortened = lo.Uniq(slices.Concat(m.Y.shortened(), m.X.shortened()))
	m.paint(d)
	m.annotate(d)
	return d
}

// paint makes one path of all the cells of each ink.
func (m Map) paint(d *drawing) {
	var inks []Ink
	height := m.rowHeight()
	pens := map[Ink]*pen{}
	for row, cells := range m.Cells {
		for from, to := 0, 0; from < len(cells); from = to {
			ink := cells[from].Ink
			for to < len(cells) && cells[to].Ink == ink {
				to++
			}
			if ink == "" {
				continue
			}
			if pens[ink] == nil {
				inks, pens[ink] = append(inks, ink), &pen{}
			}
			p, left, right := pens[ink], m.X.edge(from), m.X.edge(to)
			p.to('M', left, m.top(row))
			p.to('L', right, m.top(row))
			p.to('L', right, m.top(row)+height)
			p.to('L', left, m.top(row)+height)
			p.WriteByte('Z')
		}
	}
	for _, ink := range inks {
		d.Paths = append(d.Paths, path{"cells " + string(ink), pens[ink].String()})
	}
	if height >= leastTextRow && len(m.X.Labels) <= mostDots {
		var p pen
		for row := 1; row < len(m.Cells); row++ {
			p.to('M', 0, height*pixels(row))
			p.to('L', 1, height*pixels(row))
		}
		for column := 1; column < len(m.X.Labels); column++ {
			p.to('M', m.X.edge(column), 0)
			p.to('L', m.X.edge(column), pixels(d.Height))
		}
		d.Paths = append(d.Paths, path{"seams", p.String()})
	}
}

// annotate adds the cells' texts and rings.
func (m Map) annotate(d *drawing) {
	height := m.rowHeight()
	widest := lo.Max(lo.Map(slices.Concat(m.Cells...), func(cell Cell, _ int) float64 { return textWidth(cell.Text) }))
	class, fits := fitting(func(width float64) bool {
		return height >= leastTextRow && (widest+4)*float64(len(m.X.Labels)) <= width
	})
	for row, cells := range m.Cells {
		for column, cell := range cells {
			if fits && cell.Text != "" {
				d.Labels = append(d.Labels, label{X: m.X.place(column), Y: m.top(row) + height/2 + 3.5, Class: class + " middle cell " + string(cell.Ink), Text: cell.Text})
			}
			if cell.Ringed {
				d.Rings = append(d.Rings, box{X: m.X.edge(column), Width: m.X.edge(1), Y: m.top(row), Height: height})
			}
		}
	}
}

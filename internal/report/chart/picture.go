package chart

import "io"

// A Picture is figures one above another, as an SVG file of its own. They share one legend.
type Picture struct {
	Title, Note string
	Keys        []Key
	Figures     []Figure
}

// The size of a picture, in pixels.
const (
	pictureWidth  = 800
	pictureMargin = 28
)

type placedKey struct {
	Key
	X pixels
}

type placedFigure struct {
	Title     string
	TitleY, Y int
	Drawing   *drawing
}

// WriteSVG writes the picture on a ground of its own, which is dark where the reader prefers that.
func (p Picture) WriteSVG(w io.Writer) error {
	layout := struct {
		Title, Note           string
		Width, Height, Margin int
		Left, Across          int // of the drawings
		Keys                  []placedKey
		Figures               []placedFigure
	}{Title: p.Title, Note: p.Note, Width: pictureWidth, Height: 104, Margin: pictureMargin}

	x := pixels(pictureMargin)
	for _, key := range p.Keys {
		layout.Keys = append(layout.Keys, placedKey{key, x})
		x += pixels(textWidth(key.Label)) + 68
	}
	for _, figure := range p.Figures {
		d := figure.Chart.draw(widths[len(widths)-1])
		placed := placedFigure{Title: figure.Title, TitleY: layout.Height + 24, Y: layout.Height + 22 + max(d.Top, 18), Drawing: d}
		layout.Figures = append(layout.Figures, placed)
		layout.Height, layout.Left = placed.Y+d.Height+d.Bottom+6, max(layout.Left, pictureMargin+d.Left)
	}
	layout.Height, layout.Across = layout.Height+14, pictureWidth-pictureMargin-layout.Left
	return templates().ExecuteTemplate(w, "picture", layout)
}

// Package chart draws plots and maps as SVG that needs no script.
//
// A drawing fills any width at a fixed height, and its text keeps its size: places across are in
// percent, and places down in pixels. Each label says at which widths there is room for it.
package chart

import (
	"embed"
	"html/template"
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

//go:embed chart.tmpl
var files embed.FS

//go:embed chart.css
var style string

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{"text": diag.Printable, "style": Style}).ParseFS(files, "chart.tmpl"))
})

// Style is the style sheet that a page with figures must hold. It defines the colours.
func Style() template.CSS { return template.CSS(style) }

// An Ink is a colour, as a class of the style sheet.
type Ink string

// The inks that have a meaning.
const (
	Main   Ink = "hue0"
	Rival  Ink = "hue1"
	Ground Ink = Main + broad
	Muted  Ink = "muted"
	Nought Ink = "nought" // for a cell of 0, among shades
)

// How many colours there are of each sort.
const (
	Hues       = 6
	Shades     = 8
	WarmShades = 4
)

// Hue is the kth colour for things without an order.
func Hue(k int) Ink { return Ink("hue" + strconv.Itoa(k)) }

// Broad is the ink for a line over which another is drawn.
func (ink Ink) Broad() Ink { return ink + broad }

const broad = " broad"

// Shade is the kth colour from light to dark.
func Shade(k int) Ink { return Ink("shade" + strconv.Itoa(k)) }

// WarmShade is like Shade, for what lies below zero.
func WarmShade(k int) Ink { return Ink("warm" + strconv.Itoa(k)) }

// A Figure is a chart with its caption.
type Figure struct {
	Title, Note string
	Keys        []Key
	Chart       Chart
}

// A Key is an entry of a legend.
type Key struct {
	Label string
	Ink   Ink
	Area  bool // it stands for a filled area and not for a line
}

// A Chart is a Plot or a Map.
type Chart interface {
	// draw lays the chart out so that its notes do not collide at this width or above.
	draw(width float64) *drawing
}

// HTML is the figure as an element of a page.
func (f Figure) HTML() (template.HTML, error) {
	var text strings.Builder
	err := templates().ExecuteTemplate(&text, "figure", struct {
		Figure
		Drawing *drawing
	}{f, f.Chart.draw(widths[1])})
	return template.HTML(text.String()), err
}

// widths are the least, in pixels, at which chart.css shows the labels of the classes w0, w1 and so on.
var widths = [...]float64{180, 260, 400, 660}

// fitting is the class of a label that is shown at the widths that fit.
func fitting(fits func(width float64) bool) (class string, ever bool) {
	class = "fit"
	for k, width := range widths {
		if fits(width) {
			class, ever = class+" w"+strconv.Itoa(k), true
		}
	}
	return class, ever
}

// A drawing is the shapes of a chart, in layers from back to front. Its margins lie outside its area.
type drawing struct {
	Height            int
	Left, Top, Bottom int

	Shading []box
	Rules   []rule
	Paths   []path
	Dots    []dot
	Rings   []box
	Labels  []label
	Tips    []box

	Shortened []string // in full, the labels for which there is no room
}

// A fraction is a place across a drawing, from 0 to 1.
type fraction float64

func (f fraction) String() string { return rounded(100*float64(f), 2) + "%" }

// pixels is a place down a drawing.
type pixels float64

func (p pixels) String() string { return rounded(float64(p), 1) }

func rounded(x float64, decimals int) string {
	scale := math.Pow10(decimals)
	return strconv.FormatFloat(math.Round(x*scale)/scale, 'f', -1, 64)
}

type box struct {
	X, Width  fraction
	Y, Height pixels
	Lines     []string // of a tip
}

type rule struct {
	X1, X2 fraction
	Y1, Y2 pixels
	Class  string
}

// A path is drawn in a box 1000 wide, which is stretched to the drawing's width.
type path struct {
	Class, Steps string
}

type dot struct {
	X     fraction
	Y     pixels
	Class string
}

type label struct {
	X           fraction
	Shift, Y    pixels // Shift is to the right
	Class, Text string
}

// A pen collects the steps of a path.
type pen struct{ strings.Builder }

func (p *pen) to(command byte, x fraction, y pixels) {
	p.WriteByte(command)
	p.WriteString(rounded(1000*float64(x), 1) + " " + y.String())
}

// textWidth estimates the pixels that a label takes. An M, as for millions, is half as wide again as a digit.
func textWidth(text string) float64 {
	return 6.6*float64(diag.Width(text)) + 3.3*float64(strings.Count(text, "M"))
}

// The most letters in a label on an axis, and in its title.
const (
	tickLetters  = 14
	titleLetters = 28
)

// clipped shortens a text in the middle, as names that are alike often differ at the end.
func clipped(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-6]) + "…" + string(letters[len(letters)-5:])
	}
	return text
}

// extent is the least and the greatest of the finite values, or +Inf and -Inf if there are none.
func extent(values []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if finite(value) {
			low, high = min(low, value), max(high, value)
		}
	}
	return low, high
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

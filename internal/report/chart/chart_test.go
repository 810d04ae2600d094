package chart

import (
	"encoding/xml"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestTicksEncloseTheRangeAndReadAsTheirValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	units := strings.NewReplacer("k", "e3", "M", "e6", "B", "e9", "T", "e12")
	for range 5000 {
		size := math.Pow10(random.IntN(60) - 30)
		low := size * random.NormFloat64()
		high := low + size*random.Float64()*math.Pow10(-random.IntN(14))
		ticks := roundTicks(low, high, 5)
		if len(ticks) < 2 || len(ticks) > 8 {
			t.Fatalf("%g to %g has the ticks %v", low, high, ticks)
		}
		step := ticks[1].value - ticks[0].value
		if ticks[0].value > low+step/1000 || ticks[len(ticks)-1].value < high-step/1000 {
			t.Fatalf("%v do not enclose %g and %g", ticks, low, high)
		}
		for _, tick := range ticks {
			if read, err := strconv.ParseFloat(units.Replace(tick.text), 64); err != nil || math.Abs(read-tick.value) > step/100 {
				t.Fatalf("the tick at %g, in steps of %g, reads %q", tick.value, step, tick.text)
			}
		}
	}
}

func numbered(n int) (axis Axis) {
	for k := range n {
		axis.Labels = append(axis.Labels, strconv.Itoa(k+1))
	}
	return axis
}

func TestAPlotPlacesValuesAndLeavesGaps(t *testing.T) {
	d := Plot{
		X: numbered(5), Series: []Series{{Ink: Main, Values: []float64{0, 10, math.NaN(), 4, math.Inf(1)}}}, Spans: []Span{{From: 1, To: 3}},
	}.draw(400)
	if got, want := d.Paths[0].Steps, "M100 150L300 0M700 90h0"; got != want {
		t.Errorf("the line is %s, want %s", got, want)
	}
	if got := d.Shading[0]; got.X.String() != "20%" || got.Width.String() != "40%" {
		t.Errorf("the span begins at %v and is %v wide, want 20%% and 40%%", got.X, got.Width)
	}
}

func TestALongLineKeepsItsPeakAndTrough(t *testing.T) {
	values := make([]float64, 100_000)
	values[31_415], values[92_653] = 7, -3
	picked := outline(values, [2]int{0, len(values)}, mostPoints)
	if len(picked) > mostPoints+2 || !slices.IsSorted(picked) || !slices.Contains(picked, 31_415) || !slices.Contains(picked, 92_653) {
		t.Errorf("picked %d points: %v", len(picked), picked)
	}
}

func TestAMapRisesUnlessItsRowsAreNames(t *testing.T) {
	m := Map{X: numbered(2), Y: numbered(2), Cells: [][]Cell{{{Ink: Main}, {Ink: Main}}, {{}, {Ink: Rival}}}}
	for names, want := range map[bool][2]string{
		false: {"M0 26L1000 26L1000 52L0 52Z", "M500 0L1000 0L1000 26L500 26Z"},
		true:  {"M0 0L1000 0L1000 26L0 26Z", "M500 26L1000 26L1000 52L500 52Z"},
	} {
		m.Y.Names = names
		if paths := m.draw(400).Paths; paths[0].Steps != want[0] || paths[1].Steps != want[1] {
			t.Errorf("with Names %v, drew %v, want %v", names, paths, want)
		}
	}
}

func TestAPictureIsXMLWhateverItHolds(t *testing.T) {
	const name = "<b>&\x00\"]]>"
	picture := Picture{Title: name, Note: name, Keys: []Key{{Label: name, Ink: Main}}}
	for _, values := range [][]float64{{0}, {math.NaN()}, {5, 5}, {-1e300, 1e300}, {1e-320, 0}} {
		for _, log := range []bool{false, true} {
			axis := Axis{Title: name, Labels: slices.Repeat([]string{name}, len(values))}
			picture.Figures = append(picture.Figures, Figure{Title: name, Chart: Plot{X: axis, Series: []Series{{Ink: Main, Values: values}}, Log: log}})
		}
	}
	var text strings.Builder
	if err := picture.WriteSVG(&text); err != nil {
		t.Fatal(err)
	}
	if strings.Contains(text.String(), "NaN") || strings.Contains(text.String(), "Inf") {
		t.Error("a place is not finite")
	}
	decoder := xml.NewDecoder(strings.NewReader(text.String()))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return
		}
		if element, _ := token.(xml.StartElement); err != nil || element.Name.Local == "b" {
			t.Fatalf("read %v, %v", token, err)
		}
	}
}

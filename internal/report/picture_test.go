package report_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/solve/stages"
	"github.com/shadowlp/shadowlp/internal/study/compare"
)

//go:generate go test -run TestPictureInTheDocsIsCurrent -update

var update = flag.Bool("update", false, "redraw the picture in the docs")

func TestPictureInTheDocsIsCurrent(t *testing.T) {
	const model, path, horizon = "../../examples/growth.shadow", "../../docs/truncation.svg", 20
	endless, endlessErr := compile.File(model, compile.Options{})
	truncated, truncatedErr := compile.File(model, compile.Options{Horizon: horizon})
	if err := errors.Join(endlessErr, truncatedErr); err != nil {
		t.Fatal(err)
	}
	c, err := compare.Models(t.Context(), endless, truncated, stages.Options{Tolerance: 1e-9, Periods: 30, Horizon: horizon, MaxHorizon: 10_000, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	if built := slices.Max(c.Rival.Plan.Numbers()["build"]); built != 0 {
		t.Fatalf("the picture says that the truncation builds nothing, but it builds %g", built)
	}
	picture := report.Comparison{Comparison: c}.Picture(map[string]string{"panels": "Solar power, by year", "burn": "Gas burnt, by year"})
	picture.Title = "A last period bends the plan long before it comes"
	picture.Note = fmt.Sprintf("Cut off after %d years, a power plan never builds the solar panels that are due in year %d. That costs %.1f%%.",
		horizon, c.FirstDifference, 100*c.Cost/c.Best.Value)
	var drawn bytes.Buffer
	if err := picture.WriteSVG(&drawn); err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(path, drawn.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if saved, err := os.ReadFile(path); err != nil || !bytes.Equal(saved, drawn.Bytes()) {
		t.Errorf("%s is out of date (%v); run go generate ./internal/report", path, err)
	}
}

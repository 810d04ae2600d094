//go:build unix

package main

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/samber/lo"
)

// wholeRaces set our proofs with whole numbers beside HiGHS's search of 60 periods. A limit of 0 seconds leaves each its own.
func wholeRaces(limit float64) []race {
	cases := lo.Must(filepath.Glob(filepath.Join(lo.Must(filepath.Abs("internal")), "cli", "testdata", "cases", "integer", "*.shadow")))
	fresh := lo.Must(filepath.Glob(filepath.Join(lo.Must(filepath.Abs("bench")), "models", "whole", "*.shadow")))
	workshop, _ := lo.Find(cases, func(file string) bool { return nameOf(file) == "workshop" })
	endless := race{name: "whole", title: "an endless plan in whole numbers proved to a gap, against HiGHS reaching that gap on 60 periods", isUnlike: true}
	for _, h := range []struct {
		name string
		gap  float64
		set  string
	}{{"workshop", 0.02, "discount=0.99"}, {"workshop-0.9", 0.02, "discount=0.9"}, {"workshop-20", 0.05, "products=20"}} {
		heat := wholeHeat(h.name, h.gap, nil, workshop, "--set", h.set)
		heat.limit = limit
		endless.heats = append(endless.heats, heat)
	}
	finite := race{name: "branch", title: "the same 60 periods in whole numbers, to 1e-4", shift: 0.01}
	for group, files := range [][]string{cases, fresh} {
		for _, file := range files {
			h := wholeHeat(nameOf(file), 1e-4, []string{horizon(wholePeriods)}, file)
			h.group, h.limit = []string{"tuning", "held-out"}[group], cmp.Or(limit, 30)
			finite.heats = append(finite.heats, h)
		}
	}
	seconds := cmp.Or(limit, 20)
	gaps := race{name: "gaps", title: fmt.Sprintf("the gap that is proved with whole numbers in %g s", seconds)}
	for _, file := range append(cases, fresh...) {
		gaps.heats = append(gaps.heats, heat{model: nameOf(file), alone: func(t *track) error {
			run, err := t.solveBounds(file, "--tol=1e-4", fmt.Sprintf("--time-limit=%gs", seconds))
			bounds := fmt.Sprintf("[%.8g, %.8g], gap %.2g%%", run.Lower, run.Upper, 100*run.Gap)
			if run.Gap == 0 { // it is null, since the rounding of the data keeps any two bounds apart
				bounds = "no plan"
			}
			fmt.Printf("%-22s %7s s %6s MB  %s\n", nameOf(file), figure(run.seconds), figure(run.megabytes), bounds)
			return err
		}})
	}
	return []race{endless, finite, gaps}
}

const wholePeriods = 60

func nameOf(file string) string { return strings.TrimSuffix(filepath.Base(file), ".shadow") }

// wholeHeat gives our side some more flags than the export. The answers need not agree, since HiGHS takes a nearly whole number for whole.
func wholeHeat(name string, gap float64, ours []string, model ...string) heat {
	return heat{model: name, tolerance: math.Inf(1), sides: func(t *track) ([]side, error) {
		_, _, err := t.shadowlp(slices.Concat([]string{"export", horizon(wholePeriods), "-o", "truncation.mps"}, model)...)
		return []side{t.prove(slices.Concat(model, ours, []string{fmt.Sprint("--tol=", gap)})...), t.highs(fmt.Sprint("mip-", gap), "truncation.mps")}, err
	}}
}

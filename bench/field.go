//go:build unix

package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
)

// fieldRace has practitioners' models, in two halves. The solver may be tuned on the first only.
// Each side has the same limit, in seconds.
func fieldRace(limit float64) (race, error) {
	field := race{name: "field", title: fmt.Sprintf("a proof to 1e-6 in %g s, beside HiGHS on the shortest truncation that is as accurate", limit)}
	for _, half := range []string{"tuning", "held-out"} {
		folder := filepath.Join("field", half)
		models, err := readPeriods(filepath.Join("bench", "models", folder, "periods.csv"))
		if err != nil {
			return race{}, err
		}
		for _, m := range models {
			file := modelFile(filepath.Join(folder, m.name))
			field.heats = append(field.heats, heat{model: m.name, group: half, tolerance: 3e-6, limit: limit, sides: func(t *track) ([]side, error) {
				_, _, err := t.shadowlp("export", file, horizon(m.periods), "-o", "truncation.mps")
				sides := []side{t.prove(file, provedTolerance)}
				for _, way := range []string{"simplex", "ipm", "simplex-raw", "simplex-fine", "ipm-fine"} {
					sides = append(sides, rightOnly(t.highs(way, "truncation.mps"), m.optimum))
				}
				return sides, err
			}})
		}
	}
	return field, nil
}

// rightOnly counts a peer's answer as none if it misses the optimum by twice the truncation's own error.
func rightOnly(peer side, optimum float64) side {
	return func(limit float64) (lap, error) {
		one, err := peer(limit)
		if math.Abs(one.value-optimum) > 2e-6*max(1, math.Abs(optimum)) {
			one.seconds, one.value = limit, math.NaN()
		}
		return one, err
	}
}

type fieldModel struct {
	name    string
	periods int // of the shortest truncation that is within 1e-6 of the optimum
	optimum float64
}

// readPeriods reads what periods.py writes.
func readPeriods(path string) (models []fieldModel, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 || len(records[0]) != 3 {
		return nil, errors.Join(fmt.Errorf("%s lists no models and periods; write it with bench/periods.py", path), err)
	}
	for _, record := range records[1:] {
		periods, err := strconv.Atoi(record[1])
		optimum, optimumErr := strconv.ParseFloat(record[2], 64)
		if err := errors.Join(err, optimumErr); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		models = append(models, fieldModel{record[0], periods, optimum})
	}
	return models, nil
}

// prove times our proof. A run that stops or breaks down without one counts as twice the limit, however
// soon it gave up: so giving up never pays, and it loses even to a peer that runs out of time.
func (t *track) prove(args ...string) side {
	const failed, stopped = 1, 5
	return func(limit float64) (lap, error) {
		one, err := t.solve(false, append(args, fmt.Sprintf("--time-limit=%gs", limit))...)(limit)
		if exit, ok := errors.AsType[*exec.ExitError](err); ok && (exit.ExitCode() == failed || exit.ExitCode() == stopped) {
			return lap{seconds: 2 * limit, megabytes: one.megabytes, value: math.NaN()}, nil
		}
		return one, err
	}
}

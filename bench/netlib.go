//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
)

func netlibRace() race {
	netlib := race{name: "netlib", title: "the Netlib problems but qap15, beside HiGHS's dual simplex", shift: 0.01}
	files, _ := filepath.Glob(filepath.Join(os.Getenv("SHADOWLP_DATA"), "netlib", "*.mps.gz")) // the pattern is sound
	for _, path := range files {
		name, file := strings.TrimSuffix(filepath.Base(path), ".mps.gz"), filepath.Join("data", "netlib", filepath.Base(path))
		if name != "qap15" {
			netlib.heats = append(netlib.heats, heat{model: name, outsideData: true, tolerance: 1e-7, sides: func(t *track) ([]side, error) {
				return []side{t.solve(false, file), t.highs("simplex", file)}, nil
			}})
		}
	}
	if netlib.heats == nil {
		netlib.heats = []heat{{model: "netlib", outsideData: true, sides: func(*track) ([]side, error) { return nil, os.ErrNotExist }}}
	}
	return netlib
}

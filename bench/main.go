//go:build unix

// Bench races shadowlp against its peers. It runs the sides in turn, checks that their answers
// agree, and prints the medians.
//
// Usage, from the module's root, with highs and a python that has quantecon on the PATH:
//
//	SHADOWLP_DATA=DIR go run ./bench [-runs N] [RACE[/MODEL] ...]
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strings"
)

// A race compares the sides on several models.
type race struct {
	name, title string
	heats       []heat
}

// A heat is one model's part in a race.
type heat struct {
	model       string
	outsideData bool
	// sides prepares our side and then the peer's ways, of which the best counts.
	sides     func(*track) ([]side, error)
	tolerance float64 // within which the answers must agree
}

func main() {
	log.SetFlags(0)
	runs := flag.Int("runs", 3, "how many times to run each side")
	flag.Parse()
	if err := run(flag.Args(), max(*runs, 1)); err != nil {
		log.Fatal(err)
	}
}

func run(chosen []string, runs int) error {
	track, err := newTrack(runs)
	if err != nil {
		return err
	}
	defer os.RemoveAll(track.dir)
	ran := false
	for _, r := range slices.Concat(linearRaces(), processRaces()) {
		r.heats = slices.DeleteFunc(r.heats, func(h heat) bool {
			return len(chosen) > 0 && !slices.Contains(chosen, r.name) && !slices.Contains(chosen, r.name+"/"+h.model)
		})
		if len(r.heats) == 0 {
			continue
		}
		if err := r.run(track); err != nil {
			return err
		}
		ran = true
	}
	if !ran {
		return errors.New("there is no race " + strings.Join(chosen, ", "))
	}
	return nil
}

const rowFormat = "%-14s %10s %8s %12s %8s  %-8s %8s\n"

func (r race) run(track *track) error {
	fmt.Printf("\n%s: %s\n"+rowFormat, r.name, r.title, "model", "our s", "our MB", "peer s", "peer MB", "its way", "ratio")
	logs, count := 0.0, 0
	for _, h := range r.heats {
		if h.outsideData && !track.hasData {
			log.Printf("skipping %s: it needs outside data; set SHADOWLP_DATA", h.model)
			continue
		}
		ours, theirs, err := track.heat(h)
		if err != nil {
			return fmt.Errorf("%s/%s: %w", r.name, h.model, err)
		}
		more, ratio := "", theirs.seconds/ours.seconds
		if math.IsNaN(theirs.value) {
			more = ">"
		}
		fmt.Printf(rowFormat, h.model, figure(ours.seconds), figure(ours.megabytes), more+figure(theirs.seconds), figure(theirs.megabytes), theirs.way, more+figure(ratio))
		logs, count = logs+math.Log(ratio), count+1
	}
	if count > 1 {
		fmt.Printf("geometric mean of the ratios: %s\n", figure(math.Exp(logs/float64(count))))
	}
	return nil
}

func figure(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

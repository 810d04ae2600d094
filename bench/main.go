//go:build unix

// Bench races shadowlp against its peers. It runs the sides in turn, checks that their answers
// agree, and prints the medians.
//
// Usage, from the module's root, with a python that has highspy and quantecon on the PATH:
//
//	SHADOWLP_DATA=DIR go run ./bench [-runs N] [RACE[/MODEL] ...]
package main

import (
	"cmp"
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
	shift       float64   // seconds added to each time for the geometric mean, so that the shortest count for less
	names       [2]string // of the two sides, if they are not ours and the peer's
}

// A heat is one model's part in a race.
type heat struct {
	model       string
	outsideData bool
	// sides prepares our side and then the peer's ways, of which the best counts.
	sides     func(*track) ([]side, error)
	tolerance float64 // within which the answers must agree; infinite if they are of different problems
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
	for _, r := range slices.Concat(linearRaces(), []race{netlibRace(), resolveRace()}, processRaces()) {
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
	us, them := cmp.Or(r.names[0], "our"), cmp.Or(r.names[1], "peer")
	fmt.Printf("\n%s: %s\n"+rowFormat, r.name, r.title, "model", us+" s", us+" MB", them+" s", them+" MB", "its way", "ratio")
	var ourLogs, theirLogs, count float64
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
		ourLogs, theirLogs, count = ourLogs+math.Log(ours.seconds+r.shift), theirLogs+math.Log(theirs.seconds+r.shift), count+1
	}
	if count > 1 {
		ours, theirs := math.Exp(ourLogs/count)-r.shift, math.Exp(theirLogs/count)-r.shift
		fmt.Printf(rowFormat, "geometric mean", figure(ours), "", figure(theirs), "", "", figure(theirs/ours))
	}
	return nil
}

func figure(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

//go:build unix

// Bench races shadowlp against its peers. It runs the sides in turn, checks that their answers
// agree, and prints the medians.
//
// Usage, from the module's root, with a python that has highspy, pandas and quantecon on the PATH:
//
//	SHADOWLP_DATA=DIR go run ./bench [-runs N] [-limit TIME] [RACE[/MODEL] ...]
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
	"time"
)

// A race compares the sides on several models.
type race struct {
	name, title string
	heats       []heat
	shift       float64   // seconds added to each time for the geometric mean, so that the shortest count for less
	names       [2]string // of the two sides, if they are not ours and the peer's
	isUnlike    bool      // its heats have no mean
}

// A heat is one model's part in a race.
type heat struct {
	model       string
	group       string // a part of the race that has a mean of its own, and can be chosen like a model
	outsideData bool
	limit       float64 // seconds, if not peerSeconds
	// sides prepares our side and then the peer's ways, of which the best counts.
	sides     func(*track) ([]side, error)
	alone     func(*track) error // in place of the sides, for a heat that prints its own figures
	tolerance float64            // within which the answers must agree; infinite if they are of different problems
}

func main() {
	log.SetFlags(0)
	runs := flag.Int("runs", 3, "how many times to run each side")
	limit := flag.Duration("limit", 0, "the most time that each side has for a model of the races field, whole, branch and gaps, in place of their own")
	flag.Parse()
	if err := run(flag.Args(), max(*runs, 1), *limit); err != nil {
		log.Fatal(err)
	}
}

func run(chosen []string, runs int, limit time.Duration) error {
	if limit < 0 {
		return errors.New("give a -limit above 0, such as 30s")
	}
	field, err := fieldRace(cmp.Or(limit, time.Minute).Seconds())
	if err != nil {
		return err
	}
	track, err := newTrack(runs)
	if err != nil {
		return err
	}
	defer os.RemoveAll(track.dir)
	ran := false
	for _, r := range slices.Concat(linearRaces(), []race{field, netlibRace(), resolveRace(), tableRace()}, sizeRaces(), chanceRaces(), wholeRaces(limit.Seconds()), processRaces()) {
		r.heats = slices.DeleteFunc(r.heats, func(h heat) bool {
			return len(chosen) > 0 && !slices.ContainsFunc(chosen, func(name string) bool {
				return name == r.name || name == r.name+"/"+h.group || name == r.name+"/"+h.model
			})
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

const rowFormat = "%-18s %10s %8s %12s %8s  %-12s %8s\n"

func (r race) run(track *track) error {
	us, them := cmp.Or(r.names[0], "our"), cmp.Or(r.names[1], "peer")
	if fmt.Printf("\n%s: %s\n", r.name, r.title); r.heats[0].alone == nil {
		fmt.Printf(rowFormat, "model", us+" s", us+" MB", them+" s", them+" MB", "its way", "ratio")
	}
	all, group := score{shift: r.shift}, score{shift: r.shift}
	for k, h := range r.heats {
		if h.outsideData && !track.hasData {
			log.Printf("skipping %s: it needs outside data; set SHADOWLP_DATA", h.model)
			continue
		}
		if h.alone != nil {
			if err := h.alone(track); err != nil {
				return fmt.Errorf("%s/%s: %w", r.name, h.model, err)
			}
			continue
		}
		ours, theirs, err := track.heat(h)
		if err != nil {
			return fmt.Errorf("%s/%s: %w", r.name, h.model, err)
		}
		printHeat(h.model, ours, theirs)
		all.add(ours, theirs)
		group.add(ours, theirs)
		if h.group != "" && (k+1 == len(r.heats) || r.heats[k+1].group != h.group) {
			group.print("mean of " + h.group)
			group = score{shift: r.shift}
		}
	}
	if !r.isUnlike {
		all.print("geometric mean")
	}
	return nil
}

func printHeat(model string, ours, theirs lap) {
	time, more := figure(ours.seconds), ""
	if math.IsNaN(theirs.value) {
		more = ">"
	}
	ratio := more + figure(theirs.seconds/ours.seconds)
	if math.IsNaN(ours.value) {
		time, ratio = "no proof", figure(theirs.seconds/ours.seconds)
	}
	fmt.Printf(rowFormat, model, time, figure(ours.megabytes), more+figure(theirs.seconds), figure(theirs.megabytes), theirs.way, ratio)
}

// A score gathers the geometric means of some heats.
type score struct {
	shift, ourLogs, theirLogs float64
	heats, unproved           int
}

func (s *score) add(ours, theirs lap) {
	s.ourLogs, s.theirLogs, s.heats = s.ourLogs+math.Log(ours.seconds+s.shift), s.theirLogs+math.Log(theirs.seconds+s.shift), s.heats+1
	if math.IsNaN(ours.value) {
		s.unproved++
	}
}

func (s *score) print(name string) {
	if s.heats < 2 {
		return
	}
	ours, theirs := math.Exp(s.ourLogs/float64(s.heats))-s.shift, math.Exp(s.theirLogs/float64(s.heats))-s.shift
	fmt.Printf(rowFormat, name, figure(ours), "", figure(theirs), "", "", figure(theirs/ours))
	if s.unproved > 0 {
		fmt.Printf("  (%d of %d without a proof, each counted as twice the limit)\n", s.unproved, s.heats)
	}
}

func figure(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

// Bench races shadowlp against HiGHS. For each model it times a proved answer beside HiGHS on the
// shortest plain truncation that is right to 1e-6, checks that they agree, and prints the medians.
//
// Usage, from the module's root, with highs on the PATH:
//
//	SHADOWLP_DATA=DIR go run ./bench [-runs N] [-tol X] [MODEL ...]
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"text/tabwriter"
)

// A race is a model and the shortest truncation whose optimum is within 1e-6 of its own.
type race struct {
	model       string
	truncation  int
	outsideData bool
}

var races = []race{
	{"single", 6898, false},
	{"multi", 6900, false},
	{"hydro", 1512, true},
	{"battery", 138080, true},
}

func main() {
	log.SetFlags(0)
	runs := flag.Int("runs", 3, "how many times to run each side")
	tolerance := flag.String("tol", "1e-9", "the gap that shadowlp must prove")
	flag.Parse()
	if err := run(flag.Args(), *runs, *tolerance); err != nil {
		log.Fatal(err)
	}
}

func run(chosen []string, runs int, tolerance string) error {
	track, err := newTrack()
	if err != nil {
		return err
	}
	defer os.RemoveAll(track.dir)
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "model\tshadowlp s\ttruncation\tHiGHS s\tits method\tratio")
	for _, r := range races {
		switch {
		case len(chosen) > 0 && !slices.Contains(chosen, r.model):
		case r.outsideData && !track.hasData:
			log.Printf("skipping %s: it needs outside data; set SHADOWLP_DATA", r.model)
		default:
			ours, theirs, err := track.race(r, runs, tolerance)
			if err != nil {
				return fmt.Errorf("%s: %w", r.model, err)
			}
			more := ""
			if math.IsNaN(theirs.value) {
				more = "more than "
			}
			fmt.Fprintf(table, "%s\t%.3g\t%d\t%s%.3g\t%s\t%s%.0f\n",
				r.model, ours.seconds, r.truncation, more, theirs.seconds, theirs.method, more, theirs.seconds/ours.seconds)
		}
	}
	return table.Flush()
}

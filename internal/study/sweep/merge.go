package sweep

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/report"
)

// Journals finds the journals of some shards, each given by its journal, by the table beside that,
// or by its folder. A table and its journal are one shard, so that a shell's * can name both.
func Journals(paths []string) ([]string, error) {
	var journals []string
	for _, path := range paths {
		entries, err := os.ReadDir(path)
		switch before := len(journals); {
		case err == nil:
			for _, entry := range entries {
				if strings.HasSuffix(entry.Name(), JournalSuffix) {
					journals = append(journals, filepath.Join(path, entry.Name()))
				}
			}
			if len(journals) == before {
				return nil, &diag.Error{Pos: diag.Pos{File: path}, Msg: "this folder holds no journal of a sweep", Hint: journalHint}
			}
		case strings.HasSuffix(path, JournalSuffix):
			journals = append(journals, path)
		case !slices.Contains(paths, path+JournalSuffix):
			journals = append(journals, path+JournalSuffix)
		}
	}
	return journals, nil
}

const journalHint = "sweep --shard K/N --out FILE leaves FILE" + JournalSuffix + ", which is what merge reads"

// Merge joins the journals of shards into the sweep that a single run gives. It names every shard
// that is foreign or doubled and, unless a partial sweep will do, missing or unfinished.
func Merge(journals []string, partial bool) (*report.Sweep, error) {
	var shards []*contents
	var faults []error
	for _, path := range journals {
		if shard, err := readShard(path); err != nil {
			faults = append(faults, err)
		} else {
			shards = append(shards, shard)
		}
	}
	if len(shards) == 0 {
		return nil, errors.Join(faults...)
	}
	m := merger{model: commonest(shards), partial: partial, paths: map[int]string{}}
	for _, shard := range shards {
		faults = append(faults, m.add(shard))
	}
	if err := errors.Join(append(faults, m.missing())...); err != nil {
		return nil, err
	}
	slices.SortFunc(m.rows, byNumber)
	whole := m.model.Header
	whole.Shard = Whole()
	return whole.Sweep(m.rows), nil
}

func readShard(path string) (*contents, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, &diag.Error{Pos: diag.Pos{File: path}, Msg: "cannot read the journal: " + errors.Unwrap(err).Error(), Hint: journalHint}
	}
	defer file.Close()
	shard, err := readJournal(file)
	if err == nil && shard.intact == 0 {
		return nil, &diag.Error{Pos: diag.Pos{File: path}, Msg: "the journal is empty", Hint: "run its shard again"}
	}
	return shard, err
}

// commonest returns a shard of the sweep to which most belong, so that the others get the blame.
func commonest(shards []*contents) *contents {
	counts := map[string]int{}
	best, most := shards[0], 0
	for _, shard := range shards {
		key := fmt.Sprint(shard.Fingerprint, shard.Shard.N)
		counts[key]++
		if counts[key] > most {
			best, most = shard, counts[key]
		}
	}
	return best
}

// A merger collects the shards that go with one of them.
type merger struct {
	model   *contents
	partial bool
	paths   map[int]string // by K
	rows    []report.SweepRow
}

func (m *merger) add(c *contents) error {
	fault := func(hint, format string, args ...any) error {
		return &diag.Error{Pos: diag.Pos{File: c.path}, Msg: "shard " + c.Shard.String() + " " + fmt.Sprintf(format, args...), Hint: hint}
	}
	const foreignHint = "leave it out, or run it again as the others were run, with --restart"
	if difference := c.Fingerprint.difference(m.model.Fingerprint); difference != "" {
		return fault(foreignHint, "is not of the same sweep as %s: it was run with %s", m.model.path, difference)
	}
	if c.Shard.N != m.model.Shard.N {
		return fault(foreignHint, "does not fit %s, which is one of %d", m.model.path, m.model.Shard.N)
	}
	if first, twice := m.paths[c.Shard.K]; twice {
		return fault("leave one of them out", "is given twice: %s holds it too", first)
	}
	m.paths[c.Shard.K], m.rows = c.path, append(m.rows, c.rows...)
	if all := c.Shard.Len(c.Combinations); len(c.rows) < all && !m.partial {
		return fault("run it again, and it goes on from there; or add --partial", "is unfinished, with %d of its %s", len(c.rows), diag.Count(all, "row"))
	}
	return nil
}

// missing lists the absent shards as Slurm lists tasks: 2,5-7.
func (m *merger) missing() error {
	n := m.model.Shard.N
	if len(m.paths) == n || m.partial {
		return nil
	}
	var runs []string
	for k := 1; k <= n; k++ {
		first := k
		for k <= n && m.paths[k] == "" {
			k++
		}
		if k == first+1 {
			runs = append(runs, fmt.Sprint(first))
		} else if k > first {
			runs = append(runs, fmt.Sprintf("%d-%d", first, k-1))
		}
	}
	format := "shards %s of %d are missing"
	if len(m.paths) == n-1 {
		format = "shard %s of %d is missing"
	}
	return &diag.Error{Msg: fmt.Sprintf(format, strings.Join(runs, ","), n), Hint: "run every shard and name them all, or add --partial for the rows so far"}
}

package sweep

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/gofrs/flock"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/report"
)

// JournalSuffix makes the name of a journal from that of its table.
const JournalSuffix = ".journal"

// journalFormat is the version of the journal, and journalOpening how every one begins.
const (
	journalFormat  = 1
	journalOpening = `{"shadowlp_sweep":`
)

// A Header says which rows a run is to give.
type Header struct {
	Title        string      `json:"title"`
	Sense        string      `json:"sense"`
	Names        []string    `json:"names"`
	Combinations int         `json:"combinations"`
	Shard        Shard       `json:"shard"`
	Fingerprint  Fingerprint `json:"fingerprint"`

	Conditions report.SweepConditions `json:"conditions"`
}

// Sweep puts rows, which are in order, under the header.
func (h *Header) Sweep(rows []report.SweepRow) *report.Sweep {
	s := &report.Sweep{Title: h.Title, Sense: h.Sense, Names: h.Names, Combinations: h.Combinations, Rows: rows, Conditions: h.Conditions}
	if h.Shard != Whole() {
		s.Shard = h.Shard.String()
	}
	return s
}

type firstLine struct {
	Format int `json:"shadowlp_sweep"`
	Header
}

// A Journal is a file of JSON lines: a header, and then rows in the order in which they finished.
// It only grows, a line at a time, so a run that is killed can tear no line but the last.
// A nil Journal keeps nothing.
type Journal struct {
	file *os.File
	lock *flock.Flock
	rows []report.SweepRow
}

// OpenJournal starts a journal, or takes up one with the same header. To restart is to discard
// whatever rows it holds.
func OpenJournal(path string, h Header, restart bool) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	j := &Journal{file: file, lock: flock.New(path, flock.SetFlag(os.O_RDWR))} // NFS locks only what is open for writing
	if err := j.resume(h, restart); err != nil {
		_ = j.release()
		return nil, err
	}
	return j, nil
}

func (j *Journal) resume(h Header, restart bool) error {
	at := diag.Pos{File: j.file.Name()}
	if j.isTaken() {
		return &diag.Error{Pos: at, Msg: "another sweep is writing this journal", Hint: "wait for it, or give each run and each shard an --out of its own"}
	}
	old, err := readJournal(j.file)
	if err != nil {
		return err
	}
	difference := old.Fingerprint.difference(h.Fingerprint)
	if difference == "" && old.Shard != h.Shard {
		difference = "--shard " + old.Shard.String()
	}
	switch {
	case restart || len(old.rows) == 0:
		if err := j.file.Truncate(0); err != nil {
			return err
		}
		return json.NewEncoder(j.file).Encode(firstLine{journalFormat, h})
	case difference != "":
		return &diag.Error{
			Pos: at, Msg: fmt.Sprintf("this holds %s of a sweep with %s", diag.Count(len(old.rows), "row"), difference),
			Hint: "add --restart to discard them, or give --out another name",
		}
	}
	j.rows = old.rows
	return j.file.Truncate(old.intact)
}

// isTaken locks the file, unless another sweep has. An error is no refusal, since some cluster file
// systems have no locks. On Windows the lock would shut out the journal's own handle.
func (j *Journal) isTaken() bool {
	if runtime.GOOS == "windows" {
		return false
	}
	locked, err := j.lock.TryLock()
	return !locked && err == nil
}

func (j *Journal) release() error { return errors.Join(j.file.Close(), j.lock.Close()) }

// Rows lists those that the journal held when it was opened.
func (j *Journal) Rows() []report.SweepRow {
	if j == nil {
		return nil
	}
	return j.rows
}

// Add writes a row.
func (j *Journal) Add(row report.SweepRow) error {
	if j == nil {
		return nil
	}
	return json.NewEncoder(j.file).Encode(row)
}

// Close keeps the journal for a later run or a merge.
func (j *Journal) Close() error {
	if j == nil {
		return nil
	}
	return errors.Join(j.file.Sync(), j.release())
}

// Discard removes the journal.
func (j *Journal) Discard() error {
	if j == nil {
		return nil
	}
	return errors.Join(j.release(), os.Remove(j.file.Name()))
}

// contents are what a journal holds.
type contents struct {
	Header
	path   string
	rows   []report.SweepRow // each once
	intact int64             // the length of its whole lines; 0 if even the header is torn
}

// readJournal passes over any row that is damaged, which is then solved again.
func readJournal(file *os.File) (*contents, error) {
	c, lines, seen := &contents{path: file.Name()}, bufio.NewReader(file), map[int]bool{}
	for {
		line, err := lines.ReadString('\n')
		var row report.SweepRow
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return nil, err
		case c.intact == 0 && !strings.HasPrefix(line, journalOpening) && !strings.HasPrefix(journalOpening, line):
			return nil, &diag.Error{Pos: diag.Pos{File: c.path}, Msg: "this is not the journal of a sweep", Hint: "move it out of the way"}
		case !strings.HasSuffix(line, "\n"):
			return c, nil
		case c.intact == 0:
			if err := c.readHeader(line); err != nil {
				return nil, err
			}
		case json.Unmarshal([]byte(line), &row) == nil && row.Status != "" && c.Shard.holds(row.Number, c.Combinations) && !seen[row.Number]:
			c.rows, seen[row.Number] = append(c.rows, row), true
		}
		c.intact += int64(len(line))
	}
}

func (c *contents) readHeader(line string) error {
	var first firstLine
	err := json.Unmarshal([]byte(line), &first)
	at := diag.Pos{File: c.path, Line: 1}
	switch {
	case first.Format > journalFormat:
		return &diag.Error{Pos: at, Msg: "a later release of shadowlp wrote this journal", Hint: "use that release"}
	case err != nil || !first.Shard.valid() || first.Combinations < 1:
		return &diag.Error{Pos: at, Msg: "the journal's header is damaged", Hint: "remove the file, and run its sweep again"}
	}
	if c.Header = first.Header; c.Conditions.Kind == "" {
		c.Conditions = conditionsIn(c.Fingerprint.Flags)
	}
	return nil
}

// conditionsIn recovers what it can for a journal that records only its flags, as earlier releases wrote.
func conditionsIn(flags []string) report.SweepConditions {
	conditions := report.SweepConditions{Flags: flags}
	for _, flag := range flags {
		switch name, value, _ := strings.Cut(flag, "="); name {
		case "--horizon":
			conditions.Horizon, _ = strconv.Atoi(value)
		case "--with":
			conditions.Rules = []string{strings.TrimSuffix(strings.TrimPrefix(value, "["), "]")}
		}
	}
	return conditions
}

func byNumber(a, b report.SweepRow) int { return cmp.Compare(a.Number, b.Number) }

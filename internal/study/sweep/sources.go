package sweep

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

// A Fingerprint identifies all that the rows of a sweep depend on. Files count by their contents,
// so it is the same in any folder and on any machine.
type Fingerprint struct {
	Model  string   `json:"model"`
	Data   string   `json:"data"`
	Design string   `json:"design"`
	Flags  []string `json:"flags"`
}

// difference says how f differs from another, in words that follow "with", or is "" if it does not.
func (f Fingerprint) difference(other Fingerprint) string {
	switch {
	case f.Model != other.Model:
		return "another model"
	case !slices.Equal(f.Flags, other.Flags):
		return fmt.Sprintf("other flags (%s, not %s)", spelled(f.Flags), spelled(other.Flags))
	case f.Data != other.Data:
		return "other data"
	case f.Design != other.Design:
		return "other values of --set or --cases"
	}
	return ""
}

func spelled(flags []string) string { return cmp.Or(strings.Join(flags, " "), "none") }

// Sources are the files that each combination reads, as they were when the sweep began.
type Sources struct {
	Paths  []string      // the model's, then those of its data
	states []os.FileInfo // nil for a file that is missing, which reading the model reports
}

// Watch notes the state of a model's file and its data files.
func Watch(model string, data []string) (*Sources, error) {
	s := &Sources{Paths: append([]string{model}, data...)}
	for _, path := range s.Paths {
		state, _ := os.Stat(path)
		if state != nil && !state.Mode().IsRegular() && !state.IsDir() {
			return nil, &diag.Error{Pos: diag.Pos{File: path}, Msg: "a sweep reads this many times, so it must be an ordinary file", Hint: "save it, and name that file"}
		}
		s.states = append(s.states, state)
	}
	return s, nil
}

// Unchanged fails if a file has been written since Watch.
func (s *Sources) Unchanged() error {
	for k, then := range s.states {
		if now, err := os.Stat(s.Paths[k]); then != nil && (err != nil || now.Size() != then.Size() || !now.ModTime().Equal(then.ModTime())) {
			return &diag.Error{Pos: diag.Pos{File: s.Paths[k]}, Msg: "the file changed during the sweep", Hint: "run the sweep again"}
		}
	}
	return nil
}

// Fingerprint identifies the sweep of a design over these files, under the flags that bear on its rows.
func (s *Sources) Fingerprint(d *Design, flags []string) (Fingerprint, error) {
	model, err := digestFiles(s.Paths[:1])
	if err != nil {
		return Fingerprint{}, err
	}
	data, err := digestFiles(s.Paths[1:])
	return Fingerprint{Model: model, Data: data, Design: d.digest(), Flags: flags}, err
}

func digestFiles(paths []string) (string, error) {
	all := sha256.New()
	for _, path := range paths {
		file, err := os.Open(path)
		if errors.Is(err, fs.ErrNotExist) {
			fmt.Fprintln(all, "missing") // --set may replace what it would give
			continue
		}
		if err != nil {
			return "", err
		}
		size, err := io.Copy(all, file)
		file.Close()
		if err != nil {
			return "", err
		}
		fmt.Fprintln(all, size)
	}
	return hex.EncodeToString(all.Sum(nil)), nil
}

func (d *Design) digest() string {
	all := sha256.New()
	fmt.Fprintf(all, "%q", d.names)
	for _, scenario := range d.scenarios {
		fmt.Fprintf(all, "\n%q", scenario.Scenario)
		for _, s := range scenario.Settings {
			fmt.Fprintf(all, " %q=%q", s.Name, s.Value.Source)
		}
	}
	for _, axis := range d.axes {
		fmt.Fprintln(all)
		for _, value := range axis.Values {
			fmt.Fprintf(all, "%q", value.Source)
		}
	}
	return hex.EncodeToString(all.Sum(nil))
}

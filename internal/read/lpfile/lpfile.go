// Package lpfile reads and writes finite linear programs in the formats that other solvers use.
//
// The readers accept what has one plausible meaning, refuse what has two, and never drop data
// without a warning.
package lpfile

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/foreign"
)

// maxUnpacked is the most bytes that a file may have, or unpack to.
const maxUnpacked = 1 << 30

const tooLargeHint = "write fewer periods: only the first ones and a few cycles are needed to continue it"

// Options changes how a file is read.
type Options struct {
	Relax bool           // read integer columns as continuous
	Sense *problem.Sense // replaces the file's, since GLPK and PuLP write MPS files without one
}

// marks are those of a program whose file has these.
func (o Options) marks(isWhole []bool) []bool {
	if o.Relax || !slices.Contains(isWhole, true) {
		return nil
	}
	return isWhole
}

// A core is a program as its file states it.
type core struct {
	*problem.Finite
	freeRows map[string]int // for the objective and any other N row, the number of constraints before it
	periods  *Periods       // nil without a time file
	warnings []string
}

// A reader reads the text of a file in one format.
type reader func(path, text string, opts Options) (*core, error)

var readers = map[string]reader{
	".mps": readMPS, ".cor": readMPS, ".core": readMPS, ".lp": readLP, ".tim": refuseTime, ".time": refuseTime,
	".sto": refuseStochastic, ".stoc": refuseStochastic, ".stoch": refuseStochastic,
}

func refuseTime(path, _ string, _ Options) (*core, error) {
	return nil, diag.InFile(path, "name the .cor or .mps file, and give this one with --time", "a time file holds no program")
}

func refuseStochastic(path, _ string, _ Options) (*core, error) { return nil, stochastic(path) }

// Recognizes reports whether a path ends like a file of a finite program.
func Recognizes(path string) bool { return readers[formatEnding(path)] != nil }

// ReadFile reads a program and returns it with any warnings. A fault in the file is a
// *diag.Error; if the file cannot be read at all, the error is the operating system's.
func ReadFile(path string, opts Options) (*problem.Finite, []string, error) {
	lp, _, warnings, err := ReadWithTime(path, "", opts)
	return lp, warnings, err
}

// ReadWithTime is like ReadFile, and also reads the program's periods from an SMPS time file, if one is named.
func ReadWithTime(path, timePath string, opts Options) (_ *problem.Finite, _ *Periods, warnings []string, err error) {
	defer diag.Catch(&err)
	read := readers[formatEnding(path)]
	switch {
	case isStochastic(timePath):
		diag.Raise(stochastic(timePath))
	case read == nil:
		diag.Raise(diag.InFile(path, "such files end in .lp, .mps or .cor, perhaps followed by .gz or .bz2", "the file's ending does not name a format of linear programs"))
	}
	text, warnings := readText(path)
	c := diag.Must(read(path, text, opts))
	c.warnOfLostConstant(path, text)
	if opts.Sense != nil {
		c.Sense = *opts.Sense
	}
	switch random := stochasticFile(path); {
	case random != "" && timePath != "":
		diag.Raise(stochastic(random))
	case random != "":
		c.warnings = append(c.warnings, random+" is ignored: the core is read with its own data, and not as a stochastic model")
	case timePath != "":
		timeText, timeWarnings := readText(timePath)
		warnings = append(warnings, timeWarnings...)
		diag.Raise(c.readTime(timePath, timeText))
	}
	c.foldConstant()
	return c.Finite, c.periods, append(warnings, c.warnings...), nil
}

func readText(path string) (text string, warnings []string) {
	data, err := unpack(diag.Must(charset.ReadFile(path, maxUnpacked, tooLargeHint)), maxUnpacked)
	switch {
	case errors.Is(err, errTooLarge):
		diag.Raise(diag.InFile(path, tooLargeHint, "the file unpacks to more than %d MiB", maxUnpacked>>20))
	case err != nil:
		diag.Raise(diag.InFile(path, "unpack it with gunzip or bunzip2, and fetch it again if that fails too", "cannot unpack the file: %v", err))
	}
	diag.Raise(foreign.Check(path, data))
	return charset.Decode(path, data)
}

// formatEnding is the ending of a path in lower case, passing over that of a compressed file.
func formatEnding(path string) string {
	path = strings.ToLower(path)
	return filepath.Ext(strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".bz2"))
}

var errTooLarge = errors.New("it unpacks to too much")

// unpack goes by the first bytes, since browsers unpack files and leave their names as they were.
func unpack(data []byte, limit int64) (_ []byte, err error) {
	defer diag.Catch(&err)
	var open func() (io.Reader, error)
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		open = func() (io.Reader, error) { return gzip.NewReader(bytes.NewReader(data)) }
	case bytes.HasPrefix(data, []byte("BZh")):
		open = func() (io.Reader, error) { return bzip2.NewReader(bytes.NewReader(data)), nil }
	default:
		return data, nil
	}
	in := diag.Must(open())
	// The rest of a large file is measured before it is kept, so that refusing it takes little memory.
	head := diag.Must(io.ReadAll(io.LimitReader(in, limit/16)))
	rest, err := io.Copy(io.Discard, io.LimitReader(in, limit+1-int64(len(head))))
	size := int64(len(head)) + rest
	switch {
	case size > limit:
		return nil, errTooLarge
	case err != nil || rest == 0:
		return head, err
	}
	whole := make([]byte, size)
	_, err = io.ReadFull(diag.Must(open()), whole)
	return whole, err
}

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
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// maxUnpacked is the most bytes that a file may have, or unpack to.
const maxUnpacked = 1 << 30

const tooLargeHint = "write fewer periods: only the first ones and a few cycles are needed to continue it"

// Options changes how a file is read.
type Options struct {
	Relax bool           // read integer columns as continuous, where they would be refused
	Sense *problem.Sense // replaces the file's, since GLPK and PuLP write MPS files without one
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

var readers = map[string]reader{".mps": readMPS, ".cor": readMPS, ".lp": readLP, ".tim": refuseTime, ".sto": refuseStochastic}

func refuseTime(path, _ string, _ Options) (*core, error) {
	return nil, &diag.Error{Pos: diag.Pos{File: path}, Msg: "a time file holds no program", Hint: "name the .cor or .mps file, and give this one with --time"}
}

func refuseStochastic(path, _ string, _ Options) (*core, error) { return nil, stochastic(path) }

// Recognizes reports whether a path ends like a file of a finite program.
func Recognizes(path string) bool { return readers[formatEnding(path)] != nil }

// ReadFile reads a program and returns it with any warnings. A fault in the file is a
// *diag.Error; if the file cannot be read at all, the error is the operating system's.
func ReadFile(path string, opts Options) (*problem.Finite, []string, error) {
	c, err := readCore(path, opts)
	if err != nil {
		return nil, nil, err
	}
	if random := stochasticFile(path); random != "" {
		c.warnings = append(c.warnings, random+" is ignored: the core is read with its own data, and not as a stochastic model")
	}
	c.foldConstant()
	return c.Finite, c.warnings, nil
}

func readCore(path string, opts Options) (*core, error) {
	read := readers[formatEnding(path)]
	if read == nil {
		return nil, &diag.Error{
			Pos:  diag.Pos{File: path},
			Msg:  "the file's ending does not name a format of linear programs",
			Hint: "such files end in .lp, .mps or .cor, perhaps followed by .gz or .bz2",
		}
	}
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	c, err := read(path, text, opts)
	if err == nil && opts.Sense != nil {
		c.Sense = *opts.Sense
	}
	return c, err
}

func readText(path string) (string, error) {
	data, err := charset.ReadFile(path, maxUnpacked, tooLargeHint)
	if err != nil {
		return "", err
	}
	data, err = unpack(data, maxUnpacked)
	switch {
	case errors.Is(err, errTooLarge):
		return "", &diag.Error{Pos: diag.Pos{File: path}, Msg: fmt.Sprintf("the file unpacks to more than %d MiB", maxUnpacked>>20), Hint: tooLargeHint}
	case err != nil:
		return "", &diag.Error{
			Pos:  diag.Pos{File: path},
			Msg:  "cannot unpack the file: " + err.Error(),
			Hint: "unpack it with gunzip or bunzip2, and fetch it again if that fails too",
		}
	}
	return charset.Decode(data), nil
}

// formatEnding is the ending of a path in lower case, passing over that of a compressed file.
func formatEnding(path string) string {
	path = strings.ToLower(path)
	return filepath.Ext(strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".bz2"))
}

var errTooLarge = errors.New("it unpacks to too much")

// unpack goes by the first bytes, since browsers unpack files and leave their names as they were.
func unpack(data []byte, limit int64) ([]byte, error) {
	var open func() (io.Reader, error)
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		open = func() (io.Reader, error) { return gzip.NewReader(bytes.NewReader(data)) }
	case bytes.HasPrefix(data, []byte("BZh")):
		open = func() (io.Reader, error) { return bzip2.NewReader(bytes.NewReader(data)), nil }
	default:
		return data, nil
	}
	in, err := open()
	if err != nil {
		return nil, err
	}
	// The rest of a large file is measured before it is kept, so that refusing it takes little memory.
	head, err := io.ReadAll(io.LimitReader(in, limit/16))
	if err != nil {
		return nil, err
	}
	rest, err := io.Copy(io.Discard, io.LimitReader(in, limit+1-int64(len(head))))
	size := int64(len(head)) + rest
	switch {
	case size > limit:
		return nil, errTooLarge
	case err != nil || rest == 0:
		return head, err
	}
	if in, err = open(); err != nil {
		return nil, err
	}
	whole := make([]byte, size)
	_, err = io.ReadFull(in, whole)
	return whole, err
}

// Package lpfile reads and writes finite linear programs in the formats that other solvers use.
//
// The readers accept what has one plausible meaning, refuse what has two, and never drop data
// without a warning.
package lpfile

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/shadowlp/shadowlp/internal/charset"
	"github.com/shadowlp/shadowlp/internal/diag"
	"github.com/shadowlp/shadowlp/internal/problem"
)

// maxUnpacked is the most bytes that a compressed file may unpack to.
const maxUnpacked = 1 << 30

// Options changes how a file is read.
type Options struct {
	Relax bool // read integer columns as continuous, where they would be refused
}

// Recognizes reports whether ReadFile reads files with the ending of path.
func Recognizes(path string) bool {
	format := formatEnding(path)
	return format == ".mps" || format == ".cor"
}

// ReadFile reads a program and returns it with any warnings. A fault in the file is a
// *diag.Error; if the file cannot be read at all, the error is the operating system's.
func ReadFile(path string, opts Options) (*problem.Finite, []string, error) {
	if !Recognizes(path) {
		return nil, nil, &diag.Error{
			Pos:  diag.Pos{File: path},
			Msg:  "the file's ending does not name a format of linear programs",
			Hint: "MPS files end in .mps or .cor, perhaps followed by .gz or .bz2",
		}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, nil, err
	}
	if data, err = unpack(data, maxUnpacked); err != nil {
		return nil, nil, &diag.Error{
			Pos:  diag.Pos{File: path},
			Msg:  "cannot unpack the file: " + err.Error(),
			Hint: "unpack it with gunzip or bunzip2, and fetch it again if that fails too",
		}
	}
	return readMPS(path, charset.Decode(data), opts)
}

// formatEnding is the ending of a path in lower case, passing over that of a compressed file.
func formatEnding(path string) string {
	path = strings.ToLower(path)
	return filepath.Ext(strings.TrimSuffix(strings.TrimSuffix(path, ".gz"), ".bz2"))
}

// unpack goes by the first bytes, since browsers unpack files and leave their names as they were.
func unpack(data []byte, limit int64) ([]byte, error) {
	var packed io.Reader
	switch {
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		r, err := gzip.NewReader(bytes.NewReader(data))
		if err != nil {
			return nil, err
		}
		packed = r
	case bytes.HasPrefix(data, []byte("BZh")):
		packed = bzip2.NewReader(bytes.NewReader(data))
	default:
		return data, nil
	}
	data, err := io.ReadAll(io.LimitReader(packed, limit+1))
	if int64(len(data)) > limit {
		return nil, fmt.Errorf("it holds more than %d MiB", limit>>20)
	}
	return data, err
}

// Package charset turns the bytes of a text file, however it was saved, into plain UTF-8.
package charset

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Unicode decodes UTF-8 or UTF-16, and drops the byte order mark. It leaves invalid UTF-8 as it is,
// for a reader that refuses it at its place.
func Unicode(data []byte) string {
	var text strings.Builder
	text.Grow(len(data))
	// The decoders replace what they cannot read, and so never fail.
	_, _ = io.Copy(&text, transform.NewReader(bytes.NewReader(data), unicode.BOMOverride(unmarked(data).NewDecoder())))
	return text.String()
}

// unmarked is the encoding of a text without a byte order mark. UTF-16 shows in the zero byte of
// an ASCII character: of most characters, or else of the first.
func unmarked(data []byte) encoding.Encoding {
	var zeros [2]int // at even and at odd offsets
	head := data[:min(len(data), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch excess := zeros[1] - zeros[0]; {
	case len(head) < 2:
	case excess > len(head)/4, head[0] >= '\t' && head[1] == 0 && -excess <= len(head)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case -excess > len(head)/4, head[1] >= '\t' && head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return encoding.Nop
}

// Decode is like [Unicode] for a data file, whose other lines are Windows-1252, since files do get
// pasted together. The result has no end-of-file mark, and each of its lines ends in "\n" alone.
// It also returns a warning that names the first such line, or none.
func Decode(path string, data []byte) (text string, warnings []string) {
	text = strings.TrimRight(strings.TrimLeft(Unicode(data), "\ufeff"), "\x1a")
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	if utf8.ValidString(text) {
		return text, nil
	}
	var mended strings.Builder
	number := 0
	for line := range strings.Lines(text) {
		number++
		if !utf8.ValidString(line) {
			line, _ = charmap.Windows1252.NewDecoder().String(line) // every byte has a meaning
			if warnings == nil {
				warnings = []string{fmt.Sprintf("%s:%d: this is not UTF-8 or UTF-16, and is read as Windows-1252: %.60q; if that looks wrong, save the file as UTF-8",
					path, number, strings.TrimSpace(line))}
			}
		}
		mended.WriteString(line)
	}
	return mended.String(), warnings
}

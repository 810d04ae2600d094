// Package charset turns the bytes of a text file, however it was saved, into plain UTF-8.
package charset

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// Decode reads UTF-8, UTF-16 or Windows-1252. The result has no byte order mark and no
// end-of-file mark, and each of its lines ends in "\n" alone.
func Decode(data []byte) string {
	var text string
	if order, ok := utf16Order(data); ok {
		// The decoder replaces what it cannot read, and so never fails.
		data, _ = unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(data)
	}
	if text = string(data); !utf8.ValidString(text) {
		text = fromWindows1252(text)
	}
	text = strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x1a")
	for _, end := range []string{"\r\r\n", "\r\n", "\r"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	return text
}

// utf16Order recognizes UTF-16 by its mark or by the zero byte in each Latin character.
func utf16Order(data []byte) (unicode.Endianness, bool) {
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return unicode.LittleEndian, true
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return unicode.BigEndian, true
	}
	var zeros [2]int
	head := data[:min(len(data), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	if zeros[0] > zeros[1] {
		return unicode.BigEndian, zeros[0]-zeros[1] > len(head)/4
	}
	return unicode.LittleEndian, zeros[1]-zeros[0] > len(head)/4
}

// fromWindows1252 converts the lines that are not UTF-8, since files do get pasted together.
func fromWindows1252(text string) string {
	var b strings.Builder
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		if utf8.ValidString(line) {
			b.WriteString(line)
			continue
		}
		for i := range len(line) {
			b.WriteRune(charmap.Windows1252.DecodeByte(line[i]))
		}
	}
	return b.String()
}

package charset

import (
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":                 "é,1\n€\n",
		"marked UTF-8, CRLF":    "\xef\xbb\xbfé,1\r\n€\r\n",
		"CR alone":              "é,1\r€\r",
		"CR doubled, EOF mark":  "é,1\r\r\n€\r\r\n\x1a",
		"Windows-1252":          "\xe9,1\n\x80\n",
		"mixed":                 "é,1\n\x80\n",
		"marked little-endian":  "\xff\xfe\xe9\x00,\x001\x00\n\x00\xac\x20\n\x00",
		"unmarked big-endian":   "\x00\xe9\x00,\x001\x00\n\x20\xac\x00\n",
		"unmarked little, CRLF": "\xe9\x00,\x001\x00\r\x00\n\x00\xac\x20\n\x00",
	} {
		got, warnings := Decode("f", []byte(data))
		place, _, _ := strings.Cut(strings.Join(warnings, ""), ": ")
		if got != "é,1\n€\n" || place != map[string]string{"Windows-1252": "f:1", "mixed": "f:2"}[name] {
			t.Errorf("%s: got %q and the warnings %q", name, got, warnings)
		}
	}
}

func TestUnicode(t *testing.T) {
	for name, test := range map[string]struct{ data, want string }{
		"empty":                       {"", ""},
		"a mark alone":                {"\xef\xbb\xbf", ""},
		"invalid UTF-8 stays":         {"\xef\xbb\xbf# \xe9\r\n", "# \xe9\r\n"},
		"padded with zeros":           {"a,1\n\x00\x00\x00\x00", "a,1\n\x00\x00\x00\x00"},
		"marked big-endian":           {"\xfe\xff\x67\x08", "月"},
		"unmarked, only begins ASCII": {"#\x00\x08\x67\x08\x67\x08\x67", "#月月月"},
		"unmarked, mostly ASCII":      {"\x00\x4e,\x001\x002\x003\x00\n\x00", "一,123\n"},
	} {
		if got := Unicode([]byte(test.data)); got != test.want {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

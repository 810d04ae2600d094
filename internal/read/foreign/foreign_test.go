package foreign

import (
	"fmt"
	"strings"
	"testing"
)

func TestFormatsAreNamed(t *testing.T) {
	for _, c := range []struct{ path, data, want string }{
		{"demand.csv", "PAR1\x15\x04", "demand.csv: this is a Parquet file"},
		{"demand.csv.gz", "\x1f\x8b\x08", "packed with gzip"},
		{"demand.RDS", "\x1f\x8b\x08", "a data file of R"},
		{"demand.txt", "\xff\xfe\x00\x001\x00\x00\x00", "UTF-32"},
		{"demand.jsonl", "{\"t\": 1}\n{\"t\": 2}\n", "a JSON file"},
		{"demand.json", "[\n110,\n120\n]\n", "a JSON file"},
	} {
		if err := Check(c.path, []byte(c.data)); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%s: got %v, want %s", c.path, err, c.want)
		}
	}
}

func TestTablesThatOpenLikeOtherFormatsPass(t *testing.T) {
	for _, text := range []string{"", "PAR1,PAR2\n1,2\n", "[2026]\n110\n", "\"demand\"\n110\n", "\xff\xfe1\x00", "\x80,t\n"} {
		if err := Check("demand.csv", []byte(text)); err != nil {
			t.Errorf("%q: %v", text, err)
		}
	}
}

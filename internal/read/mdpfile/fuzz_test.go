package mdpfile

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// npzOf packs arrays that are written one to a line, as name|type|order|shape|a digit for each value.
func npzOf(tb testing.TB, arrays string) []byte {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for line := range strings.SplitSeq(arrays, "\n") {
		parts := append(strings.SplitN(line, "|", 5), "", "", "", "")
		header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", parts[1], parts[2], parts[3])
		data := append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), header...)
		for _, digit := range []byte(parts[4]) {
			if value := int8(digit - '0'); parts[1] == "<f8" {
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(1/float64(value)))
			} else {
				data = append(data, byte(value))
			}
		}
		if parts[1] == "raw" {
			data = []byte(parts[4])
		}
		part, err := archive.CreateHeader(&zip.FileHeader{Name: parts[0] + ".npy"})
		if err == nil {
			_, err = part.Write(data)
		}
		if err != nil {
			tb.Skip(err)
		}
	}
	if err := archive.Close(); err != nil {
		tb.Fatal(err)
	}
	return packed.Bytes()
}

// checkAnyFile wants either an error that names the file, or periods that lead only to states.
func checkAnyFile(t *testing.T, path string, data []byte, opts Options) error {
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	model, err := ReadFile(path, opts)
	if err != nil {
		if placed, ok := errors.AsType[*diag.Error](err); !ok || placed.Pos.File != path || placed.Hint == "" {
			t.Fatalf("an error without a place or a hint: %v", err)
		}
		return err
	}
	process := model.Problem.(*problem.Process)
	for k := 1; k <= process.Head+process.Cycle; k++ {
		period, _ := process.Period(k)
		next, _ := process.Period(k + 1)
		if period.States() == 0 || period.Next > next.States() {
			t.Fatalf("period %d has %d states and leads to %d, of %d", k, period.States(), period.Next, next.States())
		}
	}
	return nil
}

// FuzzArrays varies the headers and the values, since a change to the packed bytes only fails the checksum.
func FuzzArrays(f *testing.F) {
	const pairs = "R|i1|False|3,|123\ns_indices|u1|False|3,|001\na_indices|u1|False|3,|010\n"
	for _, arrays := range []string{
		"R|<f8|False|2, 2|1230\nQ|<f8|False|2, 2, 2|22222222",
		"R|i1|True|2, 1|12\nP|b1|True|1, 2, 2|0110",
		"R|i1|False|1, 2, 2|1234\nP|u1|False|1, 2, 2|1001",
		pairs + "Q|u1|False|3, 2|100110",
		pairs + "Q_data|<f8|False|4,|2211\nQ_indices|u1|False|4,|0110\nQ_indptr|u1|False|4,|0234",
		"R|raw|||\x93NUMPY\x02\x00\x10\x00\x00\x00{'descr': '<f8'}",
	} {
		f.Add(arrays, uint8(0))
	}
	path := filepath.Join(f.TempDir(), "process.npz")
	f.Fuzz(func(t *testing.T, arrays string, flags uint8) {
		_ = checkAnyFile(t, path, npzOf(t, arrays), Options{Discount: 0.9, Axes: []string{"", "sas", "ass"}[flags%3], Normalize: flags >= 128})
	})
}

func FuzzTable(f *testing.F) {
	f.Add([]byte("state,action,next,probability,cost\nnew,keep,new,0.7,1\nnew,keep,old,30%,2\nold,swap,new,1/1,9\nTotal,,,,12\n"), uint8(0))
	f.Add([]byte("Plan\n\nt;state;action;next;reward\n1;0;a;1;1,5\n2;1;a;1;(2)\n2;1;b;1;3\n"), uint8(1))
	path := filepath.Join(f.TempDir(), "process.csv")
	f.Fuzz(func(t *testing.T, data []byte, flags uint8) {
		_ = checkAnyFile(t, path, data, Options{Discount: 0.9, Cycle: int(flags % 4), Normalize: flags >= 128})
	})
}

func TestAFalseArchiveIsRefused(t *testing.T) {
	data := npzOf(t, "R|u1|False|400000000,|1")
	sizes := data[bytes.Index(data, []byte("PK\x01\x02"))+20:]
	binary.LittleEndian.PutUint64(sizes, 1<<30|1<<62)
	if err := checkAnyFile(t, filepath.Join(t.TempDir(), "p.npz"), data, Options{}); err == nil || !strings.Contains(err.Error(), "fewer values") {
		t.Errorf("got %v", err)
	}
}

func TestFalseHeadersAreRefused(t *testing.T) {
	for arrays, want := range map[string]string{
		"R|<f8|False|1000000, 1000000|1":               "is too large",
		"R|<f8|False|-1, -1|1":                         "is too large",
		"R|u1|False|100000000,|1":                      "fewer values",
		"R|raw|||\x93NUMPY\x02\x00\xff\xff\xff\xff{}":  "header is damaged",
		"R|u1|True|" + strings.Repeat("1,", 99) + "|1": "header is damaged",
	} {
		if err := checkAnyFile(t, filepath.Join(t.TempDir(), "p.npz"), npzOf(t, arrays), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", arrays, err, want)
		}
	}
}

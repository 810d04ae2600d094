package mdpfile

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/shadowlp/shadowlp/internal/base/charset"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/hugepage"
	"github.com/shadowlp/shadowlp/internal/read/foreign"
)

// An array holds a NumPy array of any real type, in row-major order.
type array struct {
	shape  []int
	values []float64
}

func (a *array) is(shape ...int) bool { return slices.Equal(a.shape, shape) }

// These limits keep a small file from filling the memory.
const (
	mostElements = 500_000_000 // in all the arrays together
	mostAxes     = 32
)

// refuseForeign names the format of a file that is only named like an archive.
func (r *reader) refuseForeign() {
	const mostBytes = 64 << 20
	if data, err := charset.ReadFile(r.path, mostBytes, ""); err == nil && !bytes.HasPrefix(data, []byte("PK")) {
		diag.Raise(foreign.Check(r.path, data))
	}
}

// load reads those of the named arrays that the file has.
func (r *reader) load(names ...string) map[string]*array {
	archive, err := zip.OpenReader(r.path)
	if _, unreadable := errors.AsType[*fs.PathError](err); unreadable {
		diag.Raise(err)
	} else if err != nil {
		r.refuseForeign()
		r.fail("save it again with numpy.savez", "this is not an .npz file, or it is cut short")
	}
	defer archive.Close()
	info := diag.Must(os.Stat(r.path))
	arrays := map[string]*array{}
	room := mostElements
	for _, file := range archive.File {
		name := strings.TrimSuffix(file.Name, ".npy")
		if !slices.Contains(names, name) {
			continue
		}
		file.CompressedSize64 = min(file.CompressedSize64, uint64(info.Size())) // whatever the archive says
		err = diag.Try(func() { arrays[name] = readArray(file, room) })
		switch {
		case errors.Is(err, errTooLarge):
			r.fail("save a sparse Q as Q_data, Q_indices and Q_indptr, or write the process as a model", "cannot read the array %s: %v", name, err)
		case err != nil:
			r.fail("save it again with numpy.savez, as a dense array of numbers", "cannot read the array %s: %v", name, err)
		}
		room -= len(arrays[name].values)
	}
	return arrays
}

var errTooLarge = fmt.Errorf("too large: the arrays may hold %d numbers together", mostElements)

func readArray(file *zip.File, room int) *array {
	in := diag.Must(file.Open())
	defer in.Close()
	descr, isColumnMajor, shape := readHeader(in)
	width, decode := decoder(strings.Trim(descr, "'"))
	a, count := &array{shape: shape}, 1.0
	for _, length := range a.shape {
		count *= float64(length)
		if length < 0 || length > mostElements {
			count = math.Inf(1)
		}
	}
	switch {
	case decode == nil:
		diag.Raise(fmt.Errorf("its type %s is not that of a real number", descr))
	case !(count <= float64(room)):
		diag.Raise(fmt.Errorf("its shape %v is %w", a.shape, errTooLarge))
	case count*float64(width) > min(float64(file.UncompressedSize64), deflateLimit*float64(file.CompressedSize64)):
		diag.Raise(fmt.Errorf("it has fewer values than its shape %v needs", a.shape))
	}
	a.values = hugepage.Grow(a.values, int(count))[:int(count)]
	buffer := make([]byte, 1<<16)
	for chunk := range slices.Chunk(a.values, len(buffer)/width) {
		diag.Must(io.ReadFull(in, buffer[:len(chunk)*width]))
		for k := range chunk {
			chunk[k] = decode(buffer[k*width:])
		}
	}
	if isColumnMajor {
		a.fromColumnMajor()
	}
	switch _, err := io.CopyN(io.Discard, in, 1); { // the checksum is tested at the end
	case err == nil:
		diag.Raise(fmt.Errorf("it has more values than its shape %v needs", a.shape))
	case !errors.Is(err, io.EOF):
		diag.Raise(err)
	}
	return a
}

// deflateLimit is the most that compression can shrink data by.
const deflateLimit = 1032

// headerPattern matches the dictionary that NumPy writes, whose keys are sorted.
var headerPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`'descr': (.*), 'fortran_order': (True|False), 'shape': \(([^)]*)\)`)
})

var errDamaged = errors.New("its header is damaged")

// readHeader reads the start of an .npy file: a mark, a version, a length and a dictionary.
func readHeader(in io.Reader) (descr string, isColumnMajor bool, shape []int) {
	var opening, length [8]byte
	_, err := io.ReadFull(in, opening[:])
	if version := opening[6]; err == nil && string(opening[:6]) == "\x93NUMPY" && version <= 3 {
		_, err = io.ReadFull(in, length[:min(2*version, 4)])
	}
	text := make([]byte, min(binary.LittleEndian.Uint64(length[:]), math.MaxUint16))
	_, textErr := io.ReadFull(in, text)
	match := headerPattern().FindStringSubmatch(string(text))
	if err != nil || textErr != nil || match == nil {
		diag.Raise(errDamaged)
	}
	for axis := range strings.FieldsSeq(strings.ReplaceAll(match[3], ",", " ")) {
		size, err := strconv.Atoi(axis)
		if err != nil || len(shape) == mostAxes {
			diag.Raise(errDamaged)
		}
		shape = append(shape, size)
	}
	return match[1], match[2] == "True", shape
}

// decoder returns the width of a type and a way to read it, which is nil if it is no real number.
func decoder(descr string) (int, func([]byte) float64) {
	var order binary.ByteOrder = binary.LittleEndian
	if strings.HasPrefix(descr, ">") {
		order = binary.BigEndian
	}
	switch strings.TrimLeft(descr, "<>|=") {
	case "f8":
		return 8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	case "f4":
		return 4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case "i8", "u8":
		return 8, func(b []byte) float64 { return float64(int64(order.Uint64(b))) }
	case "i4":
		return 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) }
	case "u4":
		return 4, func(b []byte) float64 { return float64(order.Uint32(b)) }
	case "i2":
		return 2, func(b []byte) float64 { return float64(int16(order.Uint16(b))) }
	case "u2":
		return 2, func(b []byte) float64 { return float64(order.Uint16(b)) }
	case "i1":
		return 1, func(b []byte) float64 { return float64(int8(b[0])) }
	case "u1", "b1":
		return 1, func(b []byte) float64 { return float64(b[0]) }
	}
	return 0, nil
}

func (a *array) fromColumnMajor() {
	reordered := make([]float64, len(a.values))
	for from, x := range a.values {
		to, rest := 0, from
		for _, length := range a.shape {
			to, rest = to*length+rest%length, rest/length
		}
		reordered[to] = x
	}
	a.values = reordered
}

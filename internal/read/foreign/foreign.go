// Package foreign names the formats that shadowlp does not read, with the way from each to one that it does.
package foreign

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/diag"
)

const (
	unpack     = "unpack it first"
	fromExcel  = "open it in a spreadsheet, and save it as .xlsx or CSV"
	fromPandas = "read it with pandas, and save the table with to_csv"
	fromR      = "read it in R, and save the table with write.csv"
	asTable    = "export the table as .xlsx or CSV"
	asArrays   = "save a table as CSV, or the arrays of a decision process with numpy.savez"
	asProgram  = "export it as an LP or MPS file"
	asUnicode  = "save it again as UTF-8"

	officeMark = "\xd0\xcf\x11\xe0" // the container of old Office files, and of encrypted new ones
)

// signatures lists the formats that show in a file's first bytes.
var signatures = []struct{ mark, what, hint string }{
	{officeMark, "in the old .xls format of Excel 97-2003, or another old Office file", fromExcel},
	{"PK\x03\x04", "a zip archive or a workbook", "unpack an archive; the name of a workbook ends in .xlsx"},
	{"\x1f\x8b", "packed with gzip", unpack},
	{"BZh91AY", "packed with bzip2", unpack},
	{"\xfd7zXZ\x00", "packed with xz", unpack},
	{"\x28\xb5\x2f\xfd", "packed with zstd", unpack},
	{"7z\xbc\xaf", "a 7-Zip archive", unpack},
	{"Rar!\x1a", "a RAR archive", unpack},
	{"%PDF-", "a PDF document", asTable},
	{`{\rtf`, "a rich text (RTF) document", "save it as plain text"},
	{"PAR1\x15", "a Parquet file", fromPandas},
	{"ARROW1\x00", "a Feather or Arrow file", fromPandas},
	{"<stata_dta>", "a Stata file", fromPandas},
	{"$FL2@", "an SPSS file", fromPandas},
	{"\x80\x02", "a Python pickle", asArrays},
	{"\x80\x03", "a Python pickle", asArrays},
	{"\x80\x04", "a Python pickle", asArrays},
	{"\x80\x05", "a Python pickle", asArrays},
	{"\x93NUMPY", "a NumPy .npy file", asArrays},
	{"MATLAB 5.0 MAT", "a MATLAB file", asArrays},
	{"MATLAB 7.3 MAT", "a MATLAB file", asArrays},
	{"\x89HDF", "an HDF5 or netCDF file", asArrays},
	{"CDF\x01", "a netCDF file", asArrays},
	{"CDF\x02", "a netCDF file", asArrays},
	{"SQLite format 3\x00", "an SQLite database", asTable},
	{"\xff\xfe\x00\x00", "UTF-32 text", asUnicode},
	{"\x00\x00\xfe\xff", "UTF-32 text", asUnicode},
}

// Check fails if what a file holds shows that it is no text for any of our readers. A reader that
// takes a workbook or a packed file opens that first.
func Check(path string, data []byte) error {
	if bytes.HasPrefix(data, []byte(officeMark)) && bytes.Contains(data, []byte("E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00a\x00c\x00k\x00")) {
		return diag.InFile(path, "save a copy without the password", "this workbook is protected by a password")
	}
	if strings.EqualFold(filepath.Ext(path), ".rds") || strings.EqualFold(filepath.Ext(path), ".rdata") { // to unpack them would not help
		return diag.InFile(path, fromR, "this is a data file of R")
	}
	for _, s := range signatures {
		if bytes.HasPrefix(data, []byte(s.mark)) {
			return diag.InFile(path, s.hint, "this is %s", s.what)
		}
	}
	if line, _, _ := bytes.Cut(data, []byte("\n")); isJSON(data) || isJSON(line) {
		return diag.InFile(path, "save a table as CSV, and a linear program as an LP or MPS file", "this is a JSON file")
	}
	return nil
}

// isJSON asks for a text or a list of several inside, since [2026] may be a table's title.
func isJSON(data []byte) bool {
	data = bytes.TrimSpace(data)
	return len(data) > 0 && (data[0] == '{' || data[0] == '[') && bytes.ContainsAny(data, `",`) && json.Valid(data)
}

// Suspect says what a text is by the ending of its name, and what to do with it, or returns "".
// An ending proves nothing, so this is for a file that has failed to read as a model.
func Suspect(path string) string {
	what, hint := "", asProgram
	switch strings.ToLower(filepath.Ext(path)) {
	case ".mod", ".ampl", ".gmpl":
		what, hint = "a model in AMPL, GNU MathProg or OPL", asProgram+", as with glpsol -m FILE --check --wlp"
	case ".gms":
		what = "a GAMS model"
	case ".nl":
		what = "an AMPL .nl file"
	case ".zpl":
		what = "a ZIMPL model"
	case ".mzn":
		what = "a MiniZinc model"
	case ".osil", ".xml":
		what = "an XML file"
	case ".py", ".jl", ".r", ".m":
		what, hint = "a script", "run it, and let it export an LP or MPS file, or a transition table"
	case ".qps":
		what, hint = "a quadratic program in MPS format", "if it is linear, rename it to .mps"
	case ".smps":
		what, hint = "a list of SMPS files", "name the .cor file, and give the .tim file with --time"
	case ".mdp", ".pomdp", ".prism", ".rddl":
		what, hint = "a decision process in the language of another tool", "export it as a transition table"
	case ".txt", ".dat", ".tab":
		what, hint = "a table of data", "rename a transition table to .csv, and give a model its data with --data"
	default:
		return ""
	}
	return "by its name this is " + what + ", but it is read as a .shadow model; " + hint
}

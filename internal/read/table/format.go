package table

import (
	"archive/zip"
	"bytes"
	"path/filepath"
	"slices"
	"strings"
)

const (
	zipMark = "PK\x03\x04"

	saveAsHint  = "open it in a spreadsheet, and save it as .xlsx or CSV"
	damagedHint = "check that it was saved or copied in full; a spreadsheet may be able to repair it"
)

// mostUnpacked is the most bytes that a workbook may unpack to: some five million cells.
const mostUnpacked = 256 << 20

// IsSpreadsheetName reports whether a file is named like a spreadsheet's own, readable or not.
func IsSpreadsheetName(path string) bool {
	return slices.Contains([]string{".xlsx", ".xlsm", ".xltx", ".xltm", ".xls", ".xlsb", ".ods", ".numbers"}, strings.ToLower(filepath.Ext(path)))
}

// refuseNonTable names a text that is no separated table. Many programs export markup as .xls.
func (g *grid) refuseNonTable(text string) {
	head := strings.ToLower(strings.TrimSpace(text[:min(len(text), 1024)]))
	if strings.ContainsAny(head, "\x01\x02\x03\x04\x05\x06\x07\x08") {
		g.fail("save the table as .xlsx or CSV", "this is neither a text file nor a workbook")
	}
	for _, opening := range []string{"<!doctype", "<html", "<table", "<?xml"} {
		if strings.HasPrefix(head, opening) {
			g.fail(saveAsHint+"; if it was downloaded, it may be an error page", "this is a web page or an XML file")
		}
	}
}

// checkArchive makes sure that a zip archive is an xlsx workbook, and not too large to unpack.
func (g *grid) checkArchive(data []byte) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		g.fail(damagedHint, "this workbook is cut short or damaged")
	}
	has := func(part string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.Contains(strings.ToLower(f.Name), part) })
	}
	switch {
	case has("workbook.bin"):
		g.fail(saveAsHint, "this is a binary .xlsb workbook")
	case has("mimetype") && has("content.xml"):
		g.fail(saveAsHint, "this is an OpenDocument file, such as .ods")
	case has(".iwa"):
		g.fail("export it to Excel or CSV", "this is a document of Apple Numbers")
	case !has("[content_types].xml") || !has("workbook"):
		g.fail("unpack it, and name the table inside", "this is a zip archive, but no workbook")
	}
	left := uint64(mostUnpacked)
	for _, f := range archive.File {
		if f.UncompressedSize64 > left { // package zip refuses a part that outgrows its stated size
			g.fail("save the sheet on its own, or as CSV", "this workbook unpacks to more than %d MiB", mostUnpacked>>20)
		}
		left -= f.UncompressedSize64
	}
}

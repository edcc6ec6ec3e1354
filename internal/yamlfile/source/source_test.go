package source

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"saraband/internal/input"
)

func TestTextIsTheSameHoweverSaved(t *testing.T) {
	const want = "id\ncafé €\n"
	for name, enc := range map[string]encoding.Encoding{
		"utf-8":         unicode.UTF8,
		"utf-8 bom":     unicode.UTF8BOM,
		"utf-16le":      unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be":      unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"utf-16le bare": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"utf-16be bare": unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"utf-32":        utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"1252":          charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			data, err := enc.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			var report Report
			got, err := Text("f", string(data), &report)
			if got != want || err != nil || (len(report.Warnings) == 1) != (name == "1252") {
				t.Errorf("%s, %q: got %q, %v, warnings %q", name, end, got, err, report.Warnings)
			}
		}
	}
}

func TestTextRejectsBinaryData(t *testing.T) {
	for _, data := range []string{"PK\x03\x04\x14\x00\x00\x00", "\xff\xfea\x00b"} {
		if _, err := Text("f", data, new(Report)); !input.IsBad(err) {
			t.Errorf("%q: got %v", data, err)
		}
	}
}

func TestRead(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "f")
	if err := os.WriteFile(path, make([]byte, MiB+1), 0o600); err != nil {
		t.Fatal(err)
	}
	if data, err := Read(path, MiB+1); err != nil || len(data) != MiB+1 {
		t.Errorf("at the limit: %d bytes, %v", len(data), err)
	}
	for path, want := range map[string]string{path: "limit of 1 MiB", dir: "cannot read", path + "x": "cannot read"} {
		if _, err := Read(path, MiB); !input.IsBad(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}

func TestReportSortsAndCaps(t *testing.T) {
	var report Report
	for i := range maxListed + 3 {
		report.Errorf(Place{"f", 100 - i}, "bad")
	}
	got := report.Err().Error()
	if !strings.HasPrefix(got, "f:76: bad\nf:77: bad\n") || !strings.HasSuffix(got, "f:100: bad\nand 3 more") {
		t.Error(got)
	}
}

// Package source holds what every reader of users' files needs: a bounded
// read, text in whatever encoding it was saved, and a list of errors by line.
package source

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"saraband/internal/input"
)

// MiB is the unit of limits on file size.
const MiB = 1 << 20

// Read returns a file's content, or an error if it exceeds limit bytes. Pipes work.
func Read(path string, limit int) ([]byte, error) {
	data, err := ReadString(path, limit)
	return []byte(data), err
}

// ReadString is [Read] for a large file, which it holds in memory only once.
func ReadString(path string, limit int) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", unreadable(path, err)
	}
	defer file.Close()

	var data strings.Builder
	if info, err := file.Stat(); err == nil && info.Size() > int64(limit) {
		return "", TooLarge(path, limit)
	} else if err == nil {
		data.Grow(int(info.Size()))
	}
	if _, err := io.Copy(&data, io.LimitReader(file, int64(limit)+1)); err != nil {
		return "", unreadable(path, err)
	}
	if data.Len() > limit {
		return "", TooLarge(path, limit)
	}
	return data.String(), nil
}

// TooLarge is the error for a file of more than limit bytes.
func TooLarge(name string, limit int) error {
	return input.Errorf("%s: the file is larger than the limit of %d MiB", name, limit/MiB)
}

func unreadable(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return input.Errorf("cannot read %s: %w", path, err)
}

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\n\ufeff", "\n")

// Text returns a file's content as UTF-8, with "\n" at the ends of lines and no
// byte-order mark. Bytes that are not Unicode are read as Windows-1252, with a
// warning, since a file does not say which code page it uses.
func Text(name, data string, report *Report) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		var err error
		data, err = wide.NewDecoder().String(data)
		if err != nil || strings.ContainsRune(data, utf8.RuneError) {
			return "", input.Errorf("%s: the file is damaged, or is not text; save it as UTF-8 text", name)
		}
	}
	if strings.IndexByte(data, 0) >= 0 {
		return "", input.Errorf("%s: the file is not text; if it is a workbook or an archive, save its content as UTF-8 text", name)
	}
	// Ctrl-Z ends a file that DOS tools have written.
	text := strings.TrimRight(strings.TrimLeft(data, "\ufeff"), "\x1a")
	if strings.Contains(text, "\r") || strings.Contains(text, "\ufeff") {
		var normalised strings.Builder // Replace would copy the text twice, and grow by steps
		normalised.Grow(len(text))
		_, _ = lineEnds.WriteString(&normalised, text) // it cannot fail
		text = normalised.String()
	}
	if utf8.ValidString(text) {
		return text, nil
	}

	// Byte by byte, because a file may mix text from two programs.
	var decoded strings.Builder
	warned := false
	for i, c := range text {
		if c == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			c = charmap.Windows1252.DecodeByte(text[i])
			if !warned {
				warned = true
				report.Warnf(PlaceOf(name, text, i), "the text is not UTF-8 and was read as Windows-1252; if letters look wrong, save it as UTF-8")
			}
		}
		decoded.WriteRune(c)
	}
	return decoded.String(), nil
}

// wideEncoding recognises UTF-16 and UTF-32. Without a byte-order mark, UTF-16
// is detected by the zero bytes in its first two characters.
func wideEncoding(data string) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch head := data[:4]; {
	case head == "\xff\xfe\x00\x00", head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case head[:2] == "\xff\xfe", head[0] != 0 && head[1] == 0 && head[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case head[:2] == "\xfe\xff", head[1] != 0 && head[0] == 0 && head[2] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

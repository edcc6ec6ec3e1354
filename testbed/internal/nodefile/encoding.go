package nodefile

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"saraband/internal/yamlfile/source"
)

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']`)

// decodeXMLCharset converts XML from its declared encoding to UTF-8. Valid UTF-8 is
// left alone, since editors convert a file without updating the declaration.
func decodeXMLCharset(data string) string {
	match := declaration.FindStringSubmatch(data[:min(len(data), 200)])
	if match == nil || utf8.ValidString(data) {
		return data
	}
	encoding, err := htmlindex.Get(match[1])
	if err != nil || strings.HasPrefix(strings.ToLower(match[1]), "utf") {
		return data
	}
	decoded, err := encoding.NewDecoder().String(data)
	if err != nil {
		return data
	}
	return decoded
}

// needsCodePage reports whether [source.Text] will fall back to Windows-1252.
func needsCodePage(data string) bool {
	return strings.IndexByte(data, 0) < 0 && !utf8.ValidString(data)
}

// checkCodePage rejects a file whose ids suggest that it is not Windows-1252. Wrong
// letters are harmless in a note, but a wrong id would match no board.
func (r *reader) checkCodePage(rows []Row) {
	for _, row := range rows {
		if !looksWestern(string(row.ID)) {
			row.Errorf(r.report, "the id reads as %s in Windows-1252, so the file seems to be in another code page; save it as UTF-8",
				source.Quote(string(row.ID)))
			return
		}
	}
}

// looksWestern is false for text in another code page that was decoded as
// Windows-1252, which shows as odd symbols or runs of over three non-ASCII letters.
func looksWestern(id string) bool {
	run := 0
	for _, c := range id {
		if _, in1252 := charmap.Windows1252.EncodeRune(c); c < utf8.RuneSelf || !in1252 && c != utf8.RuneError {
			run = 0
			continue
		}
		usual := c >= 'À' && c <= 'ÿ' || strings.ContainsRune("\u00a0œŒšŠž°ºªµ²§€·–—‘’“”«»", c)
		run++
		if run > 3 || !usual {
			return false
		}
	}
	return true
}

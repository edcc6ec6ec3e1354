package nodefile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"saraband/internal/yamlfile/source"
)

// workbook converts a sheet to text with tabs, a line for each row. Unless the user
// names one, it is the only visible sheet, or the only one whose header has a position.
func (c *converter) workbook(data string) (_ File, err error) {
	defer func() { // excelize trusts the indexes in a file
		if cause := recover(); cause != nil {
			err = c.damaged(fmt.Errorf("%v", cause))
		}
	}()
	// With equal limits, excelize writes no temporary files.
	book, err := excelize.OpenReader(strings.NewReader(data), excelize.Options{UnzipSizeLimit: int64(c.Limit), UnzipXMLSizeLimit: int64(c.Limit)})
	if err != nil {
		return File{}, c.damaged(err)
	}
	defer book.Close()

	var filled, fitting []string
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible || c.part != "" {
			continue
		}
		top, err := c.sheet(book, name, maxPreamble)
		if err != nil || strings.TrimSpace(top) == "" { // a chart has no rows
			continue
		}
		filled = append(filled, name)
		if _, found := c.findWKT(top); found || c.Subject == Nodes && c.headerWidth(top) > 0 {
			fitting = append(fitting, name)
		}
	}
	if fitting == nil && c.Subject == Nodes {
		fitting = filled // the table's reader says what the sheet lacks
	}
	sheet, err := c.choose("sheet", book.GetSheetList(), fitting)
	if err != nil {
		return File{}, err
	}
	name := c.path + "#" + printable(sheet)
	text, err := c.sheet(book, sheet, excelize.TotalRows)
	if err != nil {
		return File{}, fatalf(0, "%.200s", printable(err.Error())).in(name)
	}
	if f, err := c.wkt(name, text); f.Data != "" || err != nil {
		return f, err
	}
	if c.Subject != Nodes {
		return File{}, fatalf(0, "no column has %s as WKT", c.Subject).in(name)
	}
	return File{Name: name, Data: text}, nil
}

// headerWidth returns the number of cells in a header that names a position, or else 0.
func (c *converter) headerWidth(text string) int {
	l, _ := (&reader{Options: c.Options}).findHeader(preamble(text))
	return len(l.header.cells)
}

// sheet returns the first rows of a sheet as text.
func (c *converter) sheet(book *excelize.File, name string, limit int) (string, error) {
	stored, err := book.Rows(name)
	if err != nil {
		return "", err
	}
	defer stored.Close()
	shown, err := book.Rows(name)
	if err != nil {
		return "", err
	}
	defer shown.Close()

	properties, _ := book.GetWorkbookProps() // without them, dates count from 1900
	from1904 := properties.Date1904 != nil && *properties.Date1904
	var rows [][]string
	for cells, size := 0, 0; len(rows) < limit && stored.Next() && shown.Next(); {
		row, err := stored.Columns(excelize.Options{RawCellValue: true})
		looks, errShown := shown.Columns()
		if err := cmp.Or(err, errShown); err != nil {
			return "", fmt.Errorf("row %d is damaged (%w); save the workbook again", len(rows)+1, err)
		}
		for i := range row {
			if row[i] == "" && len(rows) < maxPreamble { // a look-up takes longer the lower its row
				row[i] = uncalculated(book, name, i+1, len(rows)+1)
			} else if i < len(looks) {
				row[i] = cellText(row[i], looks[i], from1904)
			}
			if size += len(row[i]); size > c.Limit {
				return "", fmt.Errorf("the sheet's text is longer than the limit of %d MiB", c.Limit/source.MiB)
			}
		}
		if cells += len(row); cells > maxCells {
			return "", errors.New(tooMany(0).text)
		}
		rows = append(rows, row)
	}
	// Notes beside the table are in no column.
	width := c.headerWidth(joinRows(rows[:min(len(rows), maxPreamble)], maxColumns))
	if width < 2 {
		width = maxColumns
	}
	return joinRows(rows, width), cmp.Or(stored.Error(), shown.Error())
}

// uncalculated returns advice in place of an empty cell whose formula has no stored result,
// as in workbooks that scripts write. It is then an error where a number is needed.
func uncalculated(book *excelize.File, sheet string, column, row int) string {
	cell, _ := excelize.CoordinatesToCellName(column, row) // an invalid cell has no formula
	if formula, _ := book.GetCellFormula(sheet, cell); formula == "" || strings.Contains(formula, `""`) {
		return "" // the empty text may be its result
	}
	return "(a formula with no result; open the workbook and save it)"
}

var (
	zeroPadded = regexp.MustCompile(`^0\d+$`)
	shownDate  = regexp.MustCompile(`\d[-/.]\w+[-/.]\d|\d-\pL{3}|\pL{3}-\d`)
)

// cellText prefers a number as it is stored, since a format may round it. A format
// counts where it changes the meaning: in an id such as 007, a percentage and a date.
func cellText(stored, shown string, from1904 bool) string {
	if stored == shown && len(stored) < 17 {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil, stored == shown && !strings.Contains(stored, "."):
		return stored
	case strings.HasSuffix(shown, "%"), zeroPadded.MatchString(shown) && strings.TrimLeft(shown, "0") == stored:
		return shown
	case shownDate.MatchString(shown):
		if date, err := excelize.ExcelDateToTime(value, from1904); err == nil {
			return strings.TrimSuffix(date.Format(time.DateTime), " 00:00:00")
		}
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

func joinRows(rows [][]string, width int) string {
	var text strings.Builder
	for _, row := range rows {
		for i, cell := range row[:min(len(row), width)] {
			if i > 0 {
				text.WriteByte('\t')
			}
			cell = strings.TrimSpace(printable(cell))
			if strings.HasPrefix(cell, `"`) || strings.HasPrefix(cell, "#") && !strings.HasPrefix(cell, "# ") {
				cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
			text.WriteString(cell)
		}
		text.WriteByte('\n')
	}
	return text.String()
}

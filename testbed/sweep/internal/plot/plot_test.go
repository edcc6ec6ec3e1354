package plot

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestAwkwardDataIsDrawnInEveryFormat(t *testing.T) {
	const name = `<b>&"é 畑`
	f := Figure{Title: "title", Columns: 2, Marked: true, Panels: make([]Panel, 3)}
	f.Panels[0].Add(name, Point{X: 1, Y: 0, Margin: math.NaN()})
	f.Panels[1].Add(name, Point{X: 1, Y: math.NaN()})
	for x, y := range []float64{1, 2, math.NaN(), 3} {
		f.Panels[2].Add("second", Point{X: float64(x), Y: y, Margin: 5})
	}
	path := filepath.Join(t.TempDir(), "figure")
	if err := f.Save(path); err != nil {
		t.Fatal(err)
	}
	read := func(extension string) []byte {
		data, err := os.ReadFile(path + extension)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}

	var svg struct {
		Text []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(read(".svg"), &svg); err != nil || !slices.Contains(svg.Text, name) || bytes.Contains(read(".svg"), []byte("NaN")) {
		t.Errorf("SVG has the texts %q: %v", svg.Text, err)
	}
	if !bytes.HasPrefix(read(".pdf"), []byte("%PDF-")) {
		t.Error("the PDF is none")
	}
	picture, err := png.Decode(bytes.NewReader(read(".png")))
	if err != nil {
		t.Fatal(err)
	}
	// The second line is in the lower left panel, well above the legend.
	size, inked := picture.Bounds().Size(), false
	for y := size.Y / 2; y < size.Y*8/10; y++ {
		for x := range size.X / 2 {
			inked = inked || picture.At(x, y) == colours[1]
		}
	}
	if !inked {
		t.Error("the PNG lacks the second line")
	}
}

func TestAMarginDoesNotRaiseTheAxisPastItsTop(t *testing.T) {
	p := Panel{Top: 100}
	p.Add("hold", Point{X: 1, Y: 99, Margin: 4})
	if top := p.chart([]string{"hold"}, true).Y.Max; top != 100 {
		t.Errorf("the axis ends at %v", top)
	}
}

func TestLongTitlesFitInAWiderFont(t *testing.T) {
	long := strings.Repeat("a long title ", 8)
	for size, f := range map[vg.Length]Figure{
		titleSize: {Title: long, Columns: 1, Panels: make([]Panel, 1)},
		labelSize: {Columns: 1, Panels: []Panel{{Title: long}}},
	} {
		page, text := f.layOut().width, textStyle(size).Width(long)
		if end := (page-text)/2 + 1.15*text; end > page {
			t.Errorf("at size %v the title ends at %v of %v", size, end, page)
		}
	}
}

func TestTicksAreRoundAndFew(t *testing.T) {
	for span, want := range map[[2]float64]string{
		{0, 100}: "[0 20 40 60 80 100]", {300, 1000}: "[300 400 500 600 700 800 900 1000]",
		{80, 95}: "[80 85 90 95]", {0, 0.3}: "[0 0.05 0.1 0.15 0.2 0.25 0.3]",
	} {
		var labels []string
		for _, tick := range ticks(span[0], span[1]) {
			labels = append(labels, tick.Label)
		}
		if got := fmt.Sprint(labels); got != want {
			t.Errorf("%v: %s, want %s", span, got, want)
		}
	}
}

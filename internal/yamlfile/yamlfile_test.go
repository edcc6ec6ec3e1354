package yamlfile

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"saraband/internal/input"
	"saraband/internal/yamlfile/source"
)

type host struct {
	Name string `yaml:"name,short"`
	Port int16  `yaml:"port"`
}

type sample struct {
	Label  string          `yaml:"label"`
	Count  *int64          `yaml:"count"`
	Weight float64         `yaml:"weight" want:"kilograms"`
	Secure bool            `yaml:"secure"`
	Wait   Duration        `yaml:"wait"`
	Hosts  []host          `yaml:"hosts"`
	Named  map[string]host `yaml:"named"`
}

func read(text string) (sample, error) {
	var s sample
	var report source.Report
	if _, err := Decode("f.yaml", []byte(text), 1, &s, &report); err != nil {
		return s, err
	}
	return s, report.Err()
}

func TestDecode(t *testing.T) {
	got, err := read(`---
version: 1
label: 007
count: 010
weight: "1e3"
secure: yes
wait: 1d12h
hosts: [no, &pi {name: pi, port: 22}]
named:
  a: *pi
  b: {<<: *pi, port: 1_000}
---
`)
	want := sample{
		"007", new(int64(10)), 1000, true, Duration(36 * time.Hour),
		[]host{{"no", 0}, {"pi", 22}}, map[string]host{"a": {"pi", 22}, "b": {"pi", 1000}},
	}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Error(diff, err)
	}
}

func TestAllErrorsAreReportedTogether(t *testing.T) {
	_, err := read(`lable: a
count: 1.5
weight: .nan
wait: 30
secure: [true]
count: 2
hosts:
  - {colour: red}
  - {port: 70000}
  -
named: 3
label: !env HOME
`)
	want := `f.yaml:1: lable: unknown key; did you mean "label"?
f.yaml:2: count: expected a whole number, found "1.5"
f.yaml:3: weight: expected kilograms, found ".nan"
f.yaml:4: wait: expected a time with its unit, such as 500ms, 30s, 15m, 24h or 7d, found "30"
f.yaml:5: secure: expected true or false, found a list
f.yaml:6: count: the key is already given on line 2; keep one
f.yaml:8: hosts[1].colour: unknown key; choose from name, port
f.yaml:9: hosts[2].port: expected a whole number, found "70000"
f.yaml:10: hosts[3]: the item is empty; fill it in or remove it
f.yaml:11: named: expected names, each with a colon and its value, found "3"
f.yaml:12: label: the YAML tag "!env" is not supported; put quotes around text that starts with !`
	if diff := cmp.Diff(want, fmt.Sprint(err)); diff != "" {
		t.Error(diff)
	}
}

func TestInvalidFilesAreRejected(t *testing.T) {
	var bomb strings.Builder
	bomb.WriteString("a0: &a0 [x]\n")
	for i := range 20 {
		fmt.Fprintf(&bomb, "a%d: &a%[1]d [%s]\n", i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 9))
	}
	for _, c := range [][2]string{
		{bomb.String(), "more than 1000000 values"},
		{"named: &a {b: *a}", "nested more than"},
		{strings.Repeat("[", 40) + strings.Repeat("]", 40), "nested more than"},
		{strings.Repeat("#", MaxSize+1), "limit of 1 MiB"},
		{"version: 2\nnovel: 1", "f.yaml:1: the file has version 2"},
		{"label: a\n---\nlabel: b", "f.yaml:2: a second YAML document"},
		{"named:\n\ta: b", "f.yaml:2: the line is indented with a tab"},
		{"label: a\nwait: b: c", "f.yaml:2: not valid YAML"},
		{"label:\u00a0a\nwait: 1s", "f.yaml:1: the line has a no-break space"},
		{"- a", `expected "key: value" pairs`},
		{"count: 1.000", "whole number"},
		{"count: 9223372036854775808", "whole number"},
		{"wait: 200000d", "expected a time"},
	} {
		if _, err := read(c[0]); !input.IsBad(err) || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.40q: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestKeysNameLines(t *testing.T) {
	var report source.Report
	root, err := Decode("f.yaml", []byte("count: x\nhosts:\n  - name: a\n  - name: b\n    port: 1\n"), 1, new(sample), &report)
	if err != nil {
		t.Fatal(err)
	}
	root.Key("count").Errorf("follows from the first fault")
	root.Key("hosts").Index(0).Key("port").Errorf("is missing")
	root.Key("hosts").Index(1).Key("port").Errorf("is taken")
	Flag("--port", &report).Errorf("is taken")
	want := `--port: is taken
f.yaml:1: count: expected a whole number, found "x"
f.yaml:3: hosts[1].port: is missing
f.yaml:5: hosts[2].port: is taken`
	if diff := cmp.Diff(want, report.Err().Error()); diff != "" {
		t.Error(diff)
	}
}

func FuzzDuration(f *testing.F) {
	for _, seed := range []string{"0", "7d", "1.5 days", "24h", "90m", "1h0.000000001s", "-1s"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var d, again Duration
		if d.UnmarshalText([]byte(text)) != nil {
			return
		}
		if err := again.UnmarshalText([]byte(d.String())); err != nil || again != d {
			t.Errorf("%q is %v, which reads back as %v, %v", text, d, again, err)
		}
	})
}

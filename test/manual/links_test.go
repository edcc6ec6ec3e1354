package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	repository = os.DirFS("../..")

	fenced      = regexp.MustCompile("(?ms)^```.*?^```")
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	pagePath    = regexp.MustCompile(`\bdocs/[\w-]+\.md(#[\w-]+)?`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := fs.ReadFile(repository, name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// sources lists the repository's files. It leaves out what builds and runs
// write, and test data, which may be frozen as a release wrote it.
func sources(t *testing.T) (names []string) {
	t.Helper()
	err := fs.WalkDir(repository, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (entry.Name() == "testdata" || slices.Contains([]string{".git", "bin", "dist", "runs"}, name)):
			return fs.SkipDir
		case entry.Type().IsRegular():
			names = append(names, name)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return names
}

// prose returns a page without its code blocks, where # starts a comment.
func prose(t *testing.T, page string) string {
	t.Helper()
	return fenced.ReplaceAllString(read(t, page), "")
}

// anchors returns the names that GitHub gives to a page's headings.
func anchors(t *testing.T, page string) (names []string) {
	t.Helper()
	for _, m := range heading.FindAllStringSubmatch(prose(t, page), -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return names
}

// links returns a page's links within the repository, as paths from its root.
func links(t *testing.T, page string) (targets []string) {
	t.Helper()
	for _, m := range link.FindAllStringSubmatch(prose(t, page), -1) {
		if strings.HasPrefix(m[1], "#") {
			targets = append(targets, page+m[1])
		} else if !strings.Contains(m[1], "://") {
			targets = append(targets, path.Join(path.Dir(page), m[1]))
		}
	}
	return targets
}

func TestEveryReferenceLeadsSomewhere(t *testing.T) {
	referrers := map[string][]string{}
	for _, name := range sources(t) {
		targets := pagePath.FindAllString(read(t, name), -1)
		if path.Ext(name) == ".md" {
			targets = append(targets, links(t, name)...)
		}
		for _, target := range targets {
			referrers[target] = append(referrers[target], name)
		}
	}
	if len(referrers) == 0 {
		t.Fatal("found no references")
	}
	for target, names := range referrers {
		file, anchor, _ := strings.Cut(target, "#")
		if _, err := fs.Stat(repository, file); err != nil {
			t.Errorf("%s does not exist, but is named in %v", file, names)
		} else if anchor != "" && !slices.Contains(anchors(t, file), anchor) {
			t.Errorf("%s has no heading #%s, which is named in %v", file, anchor, names)
		}
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	pages, err := fs.Glob(repository, "docs/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("found no pages: %v", err)
	}
	listed := links(t, "README.md")
	for _, page := range pages {
		if !slices.Contains(listed, page) {
			t.Errorf("README.md has no link to %s", page)
		}
	}
}

// Package ui is the front end of the dashboard and of reports: one page, one
// style sheet and plain ES modules, with no build step.
//
// A report gets the modules joined into one script. So a module imports only by
// lines of the form `import { a, b } from "./file.js";`, exports only by putting
// `export` before a declaration, and shares no top-level name with another.
package ui

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"net/http"
	"regexp"
	"strings"

	"saraband/planner/policy"
)

// Browsers that know Trusted Types refuse to take any string as markup.
const strict = "default-src 'none'; img-src data:; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"

// Policy is the dashboard's Content-Security-Policy.
const Policy = strict + "; script-src 'self'; style-src 'self'; connect-src 'self'; frame-ancestors 'none'"

var (
	//go:embed static
	static embed.FS
	//go:embed page.html
	pageText string

	page       = template.Must(template.New("page").Parse(pageText))
	importLine = regexp.MustCompile(`(?m)^import \{[^}]*\} from "\./([a-z]+\.js)";\n`)
	exportWord = regexp.MustCompile(`(?m)^export `)
)

type pageData struct {
	Locked   bool     // the data needs a token
	Policies []string // that an operator can choose
	Report   *inlined
}

type inlined struct {
	Document
	Policy string
	Style  template.CSS
	Script template.JS
}

// Page serves the dashboard's page. If locked, the page asks the user for a token.
func Page(locked bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_ = page.Execute(w, pageData{Locked: locked, Policies: policy.Names()}) // it fails only if the client has gone
	})
}

// Static serves the files under /static/.
func Static() http.Handler { return http.FileServerFS(static) }

// Document is the content of one report.
type Document struct {
	Title   string
	Summary []string        // paragraphs for a viewer that runs no scripts
	Data    json.RawMessage // for report.js
}

// WriteReport writes a self-contained page, whose policy forbids it to load anything.
func WriteReport(w io.Writer, doc Document) error {
	style, err := static.ReadFile("static/style.css")
	if err != nil {
		return err
	}
	var script strings.Builder
	if err := bundle(&script, "report.js", map[string]bool{}); err != nil {
		return err
	}
	return page.Execute(w, pageData{Report: &inlined{
		Document: doc, Style: template.CSS(style), Script: template.JS(script.String()),
		Policy: fmt.Sprintf("%s; script-src %s; style-src %s", strict, digest([]byte(script.String())), digest(style)),
	}})
}

// bundle writes a module after those that it imports.
func bundle(script *strings.Builder, name string, bundled map[string]bool) error {
	if bundled[name] {
		return nil
	}
	bundled[name] = true
	text, err := static.ReadFile("static/" + name)
	if err != nil {
		return err
	}
	for _, match := range importLine.FindAllSubmatch(text, -1) {
		if err := bundle(script, string(match[1]), bundled); err != nil {
			return err
		}
	}
	script.Write(exportWord.ReplaceAll(importLine.ReplaceAll(text, nil), nil))
	return nil
}

func digest(text []byte) string {
	sum := sha256.Sum256(text)
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

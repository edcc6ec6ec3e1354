package nodefile

import (
	"archive/zip"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"saraband/internal/yamlfile/source"
)

// maxEntries bounds the files in an archive.
const maxEntries = 10_000

// archive converts a workbook or a KMZ. It unpacks into memory alone. The sizes that
// an archive states can be trusted, since archive/zip reads no further than they say.
func (c *converter) archive(data string) (File, error) {
	archive, err := zip.NewReader(strings.NewReader(data), int64(len(data)))
	if err != nil {
		return File{}, c.damaged(err)
	}
	if len(archive.File) > maxEntries {
		return File{}, c.errorf("the archive has more than the limit of %d files; save the data alone in a new one", maxEntries)
	}
	has := func(suffix string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(strings.ToLower(f.Name), suffix) })
	}
	workbook := has("workbook.xml")
	// The photographs in a KMZ are never unpacked, so they do not count.
	entries := slices.DeleteFunc(slices.Clone(archive.File), func(f *zip.File) bool {
		return !workbook && (!hasExtension(f.Name, ".kml") || strings.HasPrefix(f.Name, "__MACOSX/"))
	})
	left := uint64(c.Limit)
	for _, entry := range entries {
		if entry.UncompressedSize64 > left {
			return File{}, c.errorf("the file unpacks to more than the limit of %d MiB; save the %s alone in a new file", c.Limit/source.MiB, c.Subject)
		}
		left -= entry.UncompressedSize64
	}
	switch {
	case workbook:
		return c.workbook(data)
	case len(entries) > 0:
		return c.kmz(entries)
	case has(".shp"):
		return File{}, c.errorf("this is a zipped Shapefile; unpack it, and give its .shp file")
	case has("content.xml"), has("workbook.bin"):
		return File{}, c.errorf("this is an OpenDocument or binary workbook; save it as .xlsx or CSV")
	}
	return File{}, c.errorf("this archive is neither a workbook (.xlsx) nor a KMZ; unpack it, and give the file in it")
}

func (c *converter) kmz(entries []*zip.File) (File, error) {
	files := make([]File, len(entries))
	for i, entry := range entries {
		packed, err := entry.Open()
		if err != nil {
			return File{}, c.damaged(err)
		}
		data, err := io.ReadAll(packed)
		packed.Close()
		if err != nil {
			return File{}, c.damaged(err)
		}
		files[i].Name = c.path + "/" + printable(entry.Name)
		if files[i].Data, err = source.Text(files[i].Name, decodeXMLCharset(string(data)), c.report); err != nil {
			return File{}, err
		}
	}
	return c.kml(files)
}

func (c *converter) damaged(cause error) error {
	return c.errorf("the file is damaged (%.100s); save or copy it again", printable(cause.Error()))
}

func hasExtension(name string, extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(name)))
}

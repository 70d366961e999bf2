package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"path"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
)

// stamp is every member's time, so that archives are reproducible. Zip knows none earlier.
var stamp = time.Date(1980, time.January, 2, 0, 0, 0, 0, time.UTC)

type member struct {
	name string
	mode fs.FileMode
	data []byte
}

func readManual(tree fs.FS) (manual []member, err error) {
	for _, root := range []string{"README.md", "docs"} {
		err := fs.WalkDir(tree, root, func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := fs.ReadFile(tree, name)
			manual = append(manual, member{name, 0o644, data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return manual, nil
}

// pack returns a platform's archive, which unpacks into a folder of its own name.
func pack(goos, goarch string, binary []byte, manual []member) (name string, archive []byte, err error) {
	program, extension, write := version.Program, ".tar.gz", writeTar
	if goos == "windows" {
		program, extension, write = program+".exe", ".zip", writeZip
	}
	folder := strings.Join([]string{version.Program, version.Number, goos, goarch}, "_")
	members := append([]member{{program, 0o755, binary}}, manual...)
	for k := range members {
		members[k].name = path.Join(folder, members[k].name)
	}
	var buffer bytes.Buffer
	err = write(&buffer, members)
	return folder + extension, buffer.Bytes(), err
}

func writeTar(w io.Writer, members []member) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, m := range members {
		if err := archive.WriteHeader(&tar.Header{Name: m.name, Mode: int64(m.mode), Size: int64(len(m.data)), ModTime: stamp}); err != nil {
			return err
		}
		if _, err := archive.Write(m.data); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, members []member) error {
	archive := zip.NewWriter(w)
	for _, m := range members {
		header := &zip.FileHeader{Name: m.name, Method: zip.Deflate, Modified: stamp}
		header.SetMode(m.mode)
		file, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := file.Write(m.data); err != nil {
			return err
		}
	}
	return archive.Close()
}

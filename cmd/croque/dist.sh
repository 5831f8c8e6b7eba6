#!/bin/sh
# Builds the release archives for the given OS/ARCH pairs. "make dist" runs it from the top folder.
set -eu
export CGO_ENABLED=0

# The program is the one place that states the version.
version=$(go run -trimpath ./cmd/croque --version)
version=${version#croque }

rm -rf dist
for platform in "$@"; do
  export GOOS="${platform%/*}" GOARCH="${platform#*/}"
  name=croque-$version-$GOOS-$GOARCH
  folder=dist/$name
  mkdir -p "$folder/testdata" "$folder/licenses"
  go build -trimpath -ldflags='-s -w' -o "$folder/" ./cmd/croque
  cp -R README.md LICENSE docs "$folder"
  cp -R testdata/examples "$folder/testdata"

  # The libraries' licences ask that their text travel with the binary.
  go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/croque | sort -u |
    while read -r module source; do
      find "$source" -type f \( -iname 'LICENSE*' -o -iname 'COPYING*' -o -iname 'NOTICE*' \) -exec cat {} + \
        >"$folder/licenses/$(echo "$module" | tr / _).txt"
    done
  # Some distributions keep Go's own licence elsewhere, and golang.org/x has the same text.
  cp "$folder/licenses/golang.org_x_text.txt" "$folder/licenses/go.txt"

  if [ "$GOOS" = windows ]; then
    (cd dist && zip -qr "$name.zip" "$name")
  else
    tar -C dist -czf "$folder.tar.gz" "$name"
  fi
  rm -r "$folder"
  echo "built $name"
done

cd dist
if command -v sha256sum >/dev/null; then sha256sum croque-*; else shasum -a 256 croque-*; fi >SHA256SUMS

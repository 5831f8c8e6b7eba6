#!/bin/sh
# Builds the release archives and wheels for the given OS/ARCH pairs. "make dist" runs it from the top folder.
set -eu
export CGO_ENABLED=0

# The program is the one place that states the version.
version=$(go run -trimpath ./cmd/croque --version)
version=${version#croque }

# wheel_tags OS/ARCH prints the platforms, in Python's terms, that such a binary runs on.
wheel_tags() {
  case $1 in
    linux/amd64) echo manylinux_2_17_x86_64.manylinux2014_x86_64.musllinux_1_1_x86_64 ;;
    linux/arm64) echo manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64 ;;
    darwin/amd64) echo macosx_12_0_x86_64 ;;
    darwin/arm64) echo macosx_12_0_arm64 ;;
    windows/amd64) echo win_amd64 ;;
    windows/arm64) echo win_arm64 ;;
  esac
}

# wheel FOLDER TAGS packs the Python package with the binary and the licences of an archive's folder.
wheel() {
  CROQUE_ARCHIVE=$1 python3 -m hatchling build --target wheel --directory dist
  python3 -m wheel tags --remove --platform-tag "$2" "dist/croque-$version-py3-none-any.whl" >/dev/null
}

python3 -c 'import hatchling, wheel' 2>/dev/null || { echo 'the wheels need "pip install hatchling wheel"' >&2; exit 1; }
rm -rf dist
for platform in "$@"; do
  export GOOS="${platform%/*}" GOARCH="${platform#*/}"
  name=croque-$version-$GOOS-$GOARCH
  folder=dist/$name
  mkdir -p "$folder/testdata" "$folder/licenses"
  go build -trimpath -ldflags='-s -w' -o "$folder/" ./cmd/croque
  cp -R README.md CHANGELOG.md LICENSE docs "$folder"
  cp -R testdata/examples testdata/xcsp "$folder/testdata"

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
  tags=$(wheel_tags "$platform")
  [ -z "$tags" ] || wheel "$folder" "$tags"
  rm -r "$folder"
  echo "built $name"
done

cd dist
if command -v sha256sum >/dev/null; then sha256sum croque-*; else shasum -a 256 croque-*; fi >SHA256SUMS

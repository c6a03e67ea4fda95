#!/bin/sh
# Labels the examples, and draws the manual's pictures. It needs Inkscape and matplotlib.
# The pictures docs/images/tutorial-*.png are screenshots of Inkscape's window, and are not drawn.
set -eu
cd "$(dirname "$0")"
images=../docs/images

# The arguments are an SVG file, the name of its picture, and that picture's height in pixels.
picture() {
    inkscape "$1" --export-background=white --export-height="$3" -o "$images/$2.png" 2>/dev/null
}

for window in recorder export; do
    inkscape "windows/$window.svg" -o "screenshots/$window.png" 2>/dev/null
done

# The recipes run as they are printed, so that each picture shows what its command does.
eval "$(sed -n '/^```sh$/,/^```$/p' ../docs/recipes.md | grep -v '^```')"

boundary-label run pump.svg
boundary-label run board.svg --points board.csv --labels balloons --legend
boundary-label run chart.svg --sides right,top --site-color
boundary-label run stag-beetle.svg --preset atlas --merge --tip none --font-size 15px \
    --font "Georgia, 'Times New Roman', serif"

for scheme in columns rows ring outline; do
    leaders=auto
    if [ "$scheme" = ring ]; then leaders=straight; fi
    boundary-label run pump.svg --place "$scheme" --leaders "$leaders" -o "build/$scheme.svg"
    picture "build/$scheme.svg" "scheme-$scheme" 420
done

# The pump without labels is shown on the labelled pump's page, so that both have one scale.
page=$(grep -m 1 '<svg ' pump.labelled.svg | grep -o 'width=.*viewBox="[^"]*"')
sed "/<svg /s|width=.*viewBox=\"[^\"]*\"|$page|" pump.svg >build/pump-before.svg
picture build/pump-before.svg pump-before 480
picture pump.labelled.svg pump-after 480

picture pump-de.labelled.svg pump-de 420
picture board.labelled.svg board 520
picture chart.labelled.svg chart 480
picture gear-pump.labelled.svg gear-pump 560
picture check-valve.labelled.svg check-valve 700
picture stag-beetle.labelled.svg stag-beetle 600
picture module.labelled.svg module 400
picture flower.labelled.svg flower 360
picture flower.worksheet.svg flower-worksheet 360
picture ports.labelled.svg ports 400
picture terms.svg terms 300
cp build/recorder.png "$images"
python ../docs/draw_methods.py

boundary-label check ./*.labelled.svg
rm -r build

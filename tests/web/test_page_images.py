import re

import numpy as np
from explorer_driver import Explorer, inverse_by_command, numbers, read_csv
from PIL import Image


def likeness(picture, values):
    """The ramp of the images rises in green, so a picture's green follows the values that it shows."""
    return np.corrcoef(picture[..., 1].ravel(), values.T)[0, 1:]


def pictured(explorer, images):
    """The share of the images in view that have a thumbnail."""
    spots, (low, high) = explorer.spots(images.coordinates), explorer.within([[0, 0], [1, 1]])
    shown = re.search(r"(\d+) pictured", explorer.page.locator(".tally").inner_text())[1]
    return int(shown) / ((spots >= low) & (spots <= high)).all(axis=1).sum()


def check_first_thumbnail(explorer, images):
    """Row 0 is always pictured. The brightest spot around its place must be where its anomaly peaks."""
    explorer.hover([1, 1])
    x, y = np.round(explorer.spots(images.coordinates[0])).astype(int)
    patch = explorer.screen()[y - 16 : y + 16, x - 20 : x + 20].astype(np.uint8)
    small = np.asarray(Image.fromarray(patch).resize((20, 16), Image.BOX))
    assert likeness(small, images.values.T)[0] > 0.9


def test_thumbnails_are_the_marks_and_zooming_shows_more(explore, images):
    explorer = explore(images.run)
    check_first_thumbnail(explorer, images)
    before = pictured(explorer, images)
    explorer.scroll(explorer.within([0.5, 0.5]), -900)
    assert before < 0.7 and pictured(explorer, images) > 0.95


def test_a_click_shows_the_image_its_neighbours_and_its_reconstruction(explore, images):
    explorer = explore(images.run)
    explorer.press("Dots")
    explorer.click(explorer.spots(images.coordinates[147]))
    assert explorer.heading() == "Image 148"
    image, rebuilt = explorer.pixels_of("The image"), explorer.pixels_of("Rebuilt from the map")
    assert image.shape == (16, 20, 3) and likeness(image, images.values.T).argmax() == 147
    assert likeness(rebuilt, images.values.T)[147] > 0.95 and not np.array_equal(image, rebuilt)

    gaps = np.linalg.norm(images.values - images.values[147], axis=1)
    neighbors = explorer.panel.locator(".gallery button")
    rows = [int(one.get_attribute("title").split()[1]) - 1 for one in neighbors.all()]
    assert np.allclose(gaps[rows], np.sort(gaps)[1:11], rtol=1e-4)
    neighbors.first.click()
    explorer.settle()
    assert explorer.heading() == f"Image {rows[0] + 1}"


def test_a_rectangle_is_filled_with_new_images(explore, images):
    explorer = explore(images.run)
    corners = explorer.within([[0.4, 0.3], [0.6, 0.7]])
    explorer.press("Rectangle")
    explorer.drag(corners)
    explorer.enter("New points", "9")
    (left, top), (right, bottom) = explorer.positions(corners)
    grid = [[x, y] for y in np.linspace(top, bottom, 3) for x in np.linspace(left, right, 3)]
    assert np.allclose(numbers(read_csv(explorer.download("CSV")), "x1", "x2"), grid, atol=1e-4 * (right - left))
    expected = inverse_by_command(explorer.run, grid).reshape(9, -1)
    pictures = [explorer.pixels_of(f"New image {i + 1}") for i in range(9)]
    assert [likeness(picture, expected.T).argmax() for picture in pictures] == list(range(9))
    sheet = np.asarray(Image.open(explorer.download("PNG")).convert("RGB"))
    assert np.array_equal(sheet[-16:, :20], pictures[6])


def test_shared_images_keep_their_thumbnails(explore, context, images):
    served = explore(images.run)
    file = served.download("Share")
    served.server.stop()
    explorer = Explorer(context.new_page(), file.as_uri())
    check_first_thumbnail(explorer, images)
    explorer.click(explorer.spots(images.coordinates[0]) + [12, 9])
    assert explorer.heading() == "Image 1"

"""Large pictures are reduced as they are read, and photographs are compared by their texture."""

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter
from scipy.spatial.distance import cdist


def rock(random, kind, side=96):
    """Four rocks of one colour and contrast: fine, coarse, banded in any direction, and speckled."""
    blur = {"fine": 0.7, "coarse": 2, "banded": random.permutation([0.7, 5]), "speckled": 0.7}[kind]
    grain = gaussian_filter(random.normal(size=(side, side)), blur)
    grain = np.abs(grain) ** 3 if kind == "speckled" else grain
    grain = (grain - grain.mean()) / grain.std()
    colours = [140, 120, 100] + 20 * grain[..., None] + random.normal(0, 2, (side, side, 3))
    return Image.fromarray(colours.clip(0, 255).astype(np.uint8))


def save_rocks(folder, change=lambda picture: picture):
    random = np.random.default_rng(0)
    for kind in ["banded", "coarse", "fine", "speckled"]:
        (folder / kind).mkdir(parents=True)
        for number in range(8):
            change(rock(random, kind)).save(folder / kind / f"{number}.png")
    return folder


def share_beside_their_kind(run):
    distances = cdist(run.coordinates, run.coordinates) + np.diag(np.full(32, np.inf))
    return np.mean(distances.argmin(axis=1) // 8 == np.arange(32) // 8)


def test_photographs_are_told_apart_by_texture_whichever_way_they_lie(lowland):
    rocks = save_rocks(lowland.folder / "rocks")
    run = lowland.embed(rocks)
    assert run.report["settings"]["used"]["prepare"] == "texture"
    assert share_beside_their_kind(run) == 1
    assert np.array_equal(lowland.apply(run, rocks).coordinates, run.coordinates)

    by_pixel = lowland.embed(rocks, "--method", "pca")
    assert share_beside_their_kind(by_pixel) < 0.7
    assert "--prepare texture" in by_pixel.messages

    linear = lowland.embed(rocks, "--method", "pca", "--prepare", "texture")
    turned = save_rocks(lowland.folder / "turned", lambda picture: picture.rotate(90))
    assert np.allclose(lowland.apply(linear, turned).coordinates, linear.coordinates, atol=0.01)


def test_simulations_are_compared_by_pixel(lowland):
    random = np.random.default_rng(0)
    (folder := lowland.folder / "fields").mkdir()
    scale = np.stack([np.arange(256), np.arange(256) // 2, np.arange(256)[::-1] // 3], axis=1).astype(np.uint8)
    for number in range(6):
        field = gaussian_filter(random.uniform(0, 255, (64, 64)), 0.7)
        Image.fromarray(scale[field.astype(int)]).save(folder / f"{number}.png")
    assert lowland.embed(folder).report["settings"]["used"]["prepare"] == "none"


def test_large_pictures_are_reduced_upright_and_unstretched(lowland):
    (folder := lowland.folder / "photos").mkdir()
    lines, columns = np.mgrid[:900, :1200]
    ramp = Image.fromarray(np.dstack([lines // 4, columns // 5, 0 * lines]).astype(np.uint8))
    ramp.save(folder / "0.jpg", quality=95)
    ramp.save(folder / "1.tif")
    exif = Image.Exif()
    exif[274] = 6
    ramp.rotate(90, expand=True).save(folder / "2.jpg", quality=95, exif=exif)
    ramp.rotate(90, expand=True).save(folder / "3.png", compress_level=1)
    ramp.rotate(180).save(folder / "4.jpg", quality=95)
    run = lowland.embed(folder, "--method", "pca")
    assert "5 of the 5 images were reduced to 192 x 256 pixels" in run.messages
    assert "1 of the 5 images were given a quarter turn" in run.messages
    distances = cdist(run.coordinates[:1], run.coordinates)[0]
    assert distances[:4].max() < 0.02 * distances[4]
    assert np.array_equal(lowland.apply(run, folder).coordinates, run.coordinates)
    assert "resampled to 30 x 40" in lowland.embed(folder, "--image-shape", "30x40").messages

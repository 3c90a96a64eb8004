"""Validates each NIfTI-MRS file named, and prints as JSON what nibabel finds in them."""

import json
import sys
import warnings

import nibabel
import numpy as np
from nifti_mrs import validator
from nifti_mrs.nifti_mrs import NIFTI_MRS


def judge(path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        image = nibabel.load(path)
    header = image.header
    text = header.extensions[0].text
    validator.validate_nifti_header(header)
    validator.validate_hdr_ext(text, image.shape)
    validator.validate_spectralwidth(text, header["pixdim"][4])
    scan = NIFTI_MRS(path)
    validator.validate_nifti_mrs(scan)
    fids = np.moveaxis(np.asanyarray(image.dataobj), 3, 0).ravel(order="F")
    return {
        "samples": fids.astype(np.complex128).view(np.float64).tolist(),
        "dwellTimeMs": 1000 * float(scan.dwelltime),
        "spectrometerFrequencyMHz": scan.spectrometer_frequency[0],
        "methods": [step["Method"] for step in json.loads(text)["ProcessingApplied"]],
    }


print(json.dumps([judge(path) for path in sys.argv[1:]]))

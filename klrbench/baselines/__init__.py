"""The models that KLR is compared with, as scikit-learn classifiers on labels 0..I-1."""

"""The differential network: two exact estimators, the choice of penalty, and stability."""

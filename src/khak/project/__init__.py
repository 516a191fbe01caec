"""What joins tests together: samples, linked values, equipment and specifications."""
